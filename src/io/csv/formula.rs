//! Keeps spreadsheets from running text as a formula, in a way that can be undone.
//!
//! Text that already has quotes before a formula gets one more, so no two texts are written alike.

fn is_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r'])
}

pub(super) fn guard(text: String) -> String {
    if is_formula(&text) { format!("'{text}") } else { text }
}

pub(super) fn unguard(text: &str) -> &str {
    text.strip_prefix('\'').filter(|rest| is_formula(rest)).unwrap_or(text)
}
