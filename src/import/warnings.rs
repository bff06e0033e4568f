//! What an importer had to decide for itself. Each kind is told once, with its first place and a count.

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Warning {
    /// The offset in the file of the first case.
    pub place: usize,
    pub message: String,
    pub count: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Warnings(Vec<Warning>);

impl Warnings {
    /// Cases of one kind have the same message, so it must not name the case.
    pub(super) fn add(&mut self, place: usize, message: &str) {
        match self.0.iter_mut().find(|warning| warning.message == message) {
            Some(warning) => (warning.place, warning.count) = (warning.place.min(place), warning.count + 1),
            None => self.0.push(Warning { place, message: message.to_owned(), count: 1 }),
        }
    }

    /// In the order of the file.
    pub fn into_sorted(mut self) -> Vec<Warning> {
        self.0.sort_by_key(|warning| warning.place);
        self.0
    }
}
