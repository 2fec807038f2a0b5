//! Disjoint sets of numbered members, by union-find. Each set is known by its least member.

/// Marks a member that is flipped against its parent, as a triangle's winding may be against its neighbour's.
const FLIPPED: u32 = 1 << 31;

/// Each member's parent, which is no larger than itself.
#[derive(Default)]
pub(crate) struct Sets(Vec<u32>);

impl Sets {
    /// With each member in a set of its own.
    pub fn new(count: usize) -> Self {
        assert!(count <= FLIPPED as usize);
        Self((0..count as u32).collect())
    }

    /// Adds a member in a set of its own, and gives its number.
    pub fn add(&mut self) -> usize {
        self.0.push(self.0.len() as u32);
        self.0.len() - 1
    }

    pub fn root(&mut self, member: usize) -> usize {
        self.find(member).0
    }

    /// The root, and whether `member` is flipped against it.
    pub fn find(&mut self, mut member: usize) -> (usize, bool) {
        let mut flipped = false;
        while self.0[member] as usize != member {
            let link = self.0[member];
            let shortcut = self.0[(link & !FLIPPED) as usize] ^ (link & FLIPPED);
            self.0[member] = shortcut;
            flipped ^= shortcut >= FLIPPED;
            member = (shortcut & !FLIPPED) as usize;
        }
        (member, flipped)
    }

    /// Does nothing if the two are in one set already, so earlier joins win a conflict.
    pub fn join(&mut self, a: usize, b: usize, flipped: bool) {
        let ((a, flip_a), (b, flip_b)) = (self.find(a), self.find(b));
        if a != b {
            self.0[a.max(b)] = a.min(b) as u32 | if flip_a ^ flip_b ^ flipped { FLIPPED } else { 0 };
        }
    }

    /// Each member's root.
    pub fn into_roots(mut self) -> Vec<u32> {
        for member in 0..self.0.len() {
            self.0[member] = self.0[(self.0[member] & !FLIPPED) as usize];
        }
        self.0
    }

    /// The members of each set, in order.
    pub fn groups(&mut self) -> Vec<Vec<usize>> {
        let (mut groups, mut slots) = (Vec::<Vec<usize>>::new(), vec![0; self.0.len()]);
        for member in 0..self.0.len() {
            let first = self.root(member);
            if first == member {
                slots[first] = groups.len();
                groups.push(Vec::new());
            }
            groups[slots[first]].push(member);
        }
        groups
    }
}

#[cfg(test)]
mod tests {
    use super::Sets;

    #[test]
    fn flips_add_up_along_a_chain() {
        let mut sets = Sets::new(6);
        for (a, b, flipped) in [(4, 5, true), (3, 4, true), (1, 3, true), (1, 5, false)] {
            sets.join(a, b, flipped);
        }
        assert_eq!([5, 4, 3, 2].map(|member| sets.find(member)), [(1, true), (1, false), (1, true), (2, false)]);
        assert_eq!(sets.groups(), [vec![0], vec![1, 3, 4, 5], vec![2]]);
        assert_eq!(sets.into_roots(), [0, 1, 2, 1, 1, 1]);
    }
}
