//! Writes TOML that reads back to the same values.

use crate::case::Formula;
use crate::case::words::Words;

pub(crate) struct Writer {
    pub dim: usize,
    text: String,
}

impl Writer {
    pub fn new(dim: usize) -> Self {
        Self { dim, text: String::new() }
    }

    pub fn finish(self) -> String {
        self.text.trim_start().into()
    }

    /// Starts `[name]`.
    pub fn section(&mut self, name: &str) {
        self.text += &format!("\n[{name}]\n");
    }

    /// Starts another `[[name]]`.
    pub fn entry(&mut self, name: &str) {
        self.text += &format!("\n[[{name}]]\n");
    }

    pub fn key(&mut self, key: &str, value: &(impl Toml + ?Sized)) {
        self.line(key, &value.toml());
    }

    /// For a value that is TOML already.
    pub fn line(&mut self, key: &str, value: &str) {
        self.text += &format!("{key} = {value}\n");
    }

    pub fn optional(&mut self, key: &str, value: &Option<impl Toml>) {
        if let Some(value) = value {
            self.key(key, value);
        }
    }

    /// Writes as many components as the case has axes.
    pub fn vector(&mut self, key: &str, value: &[impl Toml; 3]) {
        self.key(key, &value[..self.dim]);
    }

    pub fn word<T: PartialEq>(&mut self, key: &str, words: &Words<T>, value: T) {
        let (word, _) = words.iter().find(|(_, meaning)| *meaning == value).expect("every value has a word");
        self.key(key, *word);
    }
}

/// A value's TOML text.
pub(crate) trait Toml {
    fn toml(&self) -> String;
}

// `Debug` gives the shortest digits that read back to the same float.
macro_rules! toml_from_debug {
    ($($type:ty),*) => {$(
        impl Toml for $type {
            fn toml(&self) -> String {
                format!("{self:?}")
            }
        }
    )*};
}
toml_from_debug!(bool, u64, usize, f64);

impl Toml for str {
    fn toml(&self) -> String {
        toml_edit::Value::from(self).to_string()
    }
}

impl Toml for String {
    fn toml(&self) -> String {
        self.as_str().toml()
    }
}

impl Toml for Formula {
    fn toml(&self) -> String {
        self.constant().map_or_else(|| self.text().toml(), |number| number.toml())
    }
}

impl<T: Toml> Toml for [T] {
    fn toml(&self) -> String {
        format!("[{}]", self.iter().map(T::toml).collect::<Vec<_>>().join(", "))
    }
}
