//! MPI counts a message's bytes in 31 bits, so a message travels in pieces. The first short one is its last.

use std::ops::Range;

/// Far below the limit, so that ordinary runs use more than one, and far above the size at which latency counts.
const PIECE_BYTES: usize = 4 << 20;

pub(super) fn of(len: usize) -> impl Iterator<Item = Range<usize>> {
    (0..=len).step_by(PIECE_BYTES).map(move |start| start..len.min(start + PIECE_BYTES))
}

/// The message whose pieces `next` gives.
pub(super) fn join(mut next: impl FnMut() -> Vec<u8>) -> Vec<u8> {
    let mut message = next();
    let mut last_len = message.len();
    while last_len == PIECE_BYTES {
        let piece = next();
        last_len = piece.len();
        message.extend(piece);
    }
    message
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_piece_of_a_huge_message_has_a_count_that_fits() {
        assert!(of(5 << 30).all(|piece| i32::try_from(piece.len()).is_ok()));
        assert_eq!(of(5 << 30).map(|piece| piece.len()).sum::<usize>(), 5 << 30);
    }

    #[test]
    fn messages_arrive_whole_and_apart() {
        let lens = [0, 9, PIECE_BYTES, 2 * PIECE_BYTES + 1, PIECE_BYTES - 1];
        let messages = lens.map(|len| (0..len).map(|n| (n % 251) as u8).collect::<Vec<_>>());
        let mut channel = messages.iter().flat_map(|message| of(message.len()).map(|piece| message[piece].to_vec()));
        assert!(messages.iter().all(|message| join(|| channel.next().unwrap()) == *message));
        assert!(channel.next().is_none());
    }
}
