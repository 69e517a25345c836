//! Tells a spreadsheet's error values, such as `#N/A`, from the comments that they resemble.
//!
//! Their names change with the spreadsheet's language, so most are known by their shape: capitals
//! that end in `!` or `?`, or that stand on both sides of a `/`.

const UNMARKED: [&str; 6] = ["GETTING_DATA", "HIÁNYZIK", "NA", "NENÍ_K_DISPOZICI", "NV", "YOK"];

/// The error value with which `text` starts, if any.
pub(super) fn error_value(text: &str) -> Option<&str> {
    let rest = text.strip_prefix('#')?;
    let after_hashes = rest.trim_start_matches('#');
    // A value that does not fit its column is a run of hashes, and so is a rule between comments.
    if text.len() - after_hashes.len() > 2 && after_hashes.starts_with([',', ';', '\t']) {
        let has_fields = after_hashes.contains(char::is_alphanumeric);
        return has_fields.then(|| &text[..text.len() - after_hashes.len()]);
    }
    let in_name = |c: char| c.is_alphanumeric() || "/_.¡¿!?".contains(c);
    let name = &rest[..rest.find(|c| !in_name(c)).unwrap_or(rest.len())];
    let letters = name.trim_start_matches(['¡', '¿']);
    let capitals = letters.starts_with(char::is_uppercase) && !letters.contains(char::is_lowercase);
    let abbreviated = name.contains('/') && name.chars().count() == 3;
    let marked = name.ends_with(['!', '?']) || abbreviated || UNMARKED.contains(&name);
    (capitals && marked).then(|| &text[..=name.len()])
}

/// Whether `text` starts with a `#` that opens a comment.
pub(super) fn is_hash_comment(text: &str) -> bool {
    text.starts_with('#') && error_value(text).is_none()
}
