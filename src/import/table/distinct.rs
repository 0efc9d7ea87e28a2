//! Distinct values among a few. Each kind of set would add its own code to the page's download.

/// Whether no item recurs. The time is quadratic, so this is for a table's first rows only.
pub(in crate::import) fn are_distinct<T: PartialEq>(items: &[T]) -> bool {
    items.iter().enumerate().all(|(index, item)| !items[..index].contains(item))
}

/// Puts `text` in its place among the ascending `seen`, unless it is there or they number `most`.
pub(in crate::import) fn note_distinct(seen: &mut Vec<String>, text: &str, most: usize) {
    if seen.len() < most
        && let Err(place) = seen.binary_search_by(|other| other.as_str().cmp(text))
    {
        seen.insert(place, text.to_owned());
    }
}
