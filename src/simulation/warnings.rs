//! What the user should know of a run.

#[derive(Default)]
pub(crate) struct Warnings(Vec<String>);

impl Warnings {
    pub fn all(&self) -> &[String] {
        &self.0
    }

    /// Adds a warning, unless it is there already.
    pub fn add(&mut self, warning: String) {
        if !self.0.contains(&warning) {
            self.0.push(warning);
        }
    }

    /// Adds `topic` and then `details`, unless a warning starts with that topic. A checkpoint keeps only the texts.
    pub fn add_once(&mut self, topic: &str, details: impl FnOnce() -> String) {
        if !self.0.iter().any(|warning| warning.starts_with(topic)) {
            self.0.push(topic.to_owned() + &details());
        }
    }

    /// Puts those of a checkpoint before its own.
    pub fn follow(&mut self, earlier: &[String]) {
        std::mem::replace(&mut self.0, earlier.to_vec()).into_iter().for_each(|warning| self.add(warning));
    }
}

impl From<Vec<String>> for Warnings {
    fn from(warnings: Vec<String>) -> Self {
        Self(warnings)
    }
}
