//! Recognizes graph formats that are not read, whose lines could otherwise pass for edges.

/// The name of the format that starts with `text`, which follows any comments.
pub(super) fn format_name(text: &str) -> Option<&'static str> {
    let start = String::from_iter(text.chars().take(200)).to_ascii_lowercase();
    let line = start.lines().next().unwrap_or_default().trim();
    let words = Vec::from_iter(start.split_whitespace().take(4));
    let packed = words.concat();
    let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| packed.starts_with(prefix));
    let opens_brace = line.contains('{') && !line.ends_with("{}") && !line.contains("{'");
    Some(match words.first().copied()? {
        _ if starts(&["<?xml", "<graphml", "<gexf"]) => "GraphML, GEXF or other XML",
        _ if starts(&["<!doctype", "<html"]) => "a web page",
        _ if starts(&["{\"", "[{", "[["]) => "JSON",
        _ if starts(&["graph[", "creator\""]) => "GML",
        "graph" | "digraph" | "strict" if opens_brace || words.contains(&"{") => "Graphviz DOT",
        _ if starts(&["graph{", "digraph{"]) => "Graphviz DOT",
        "*vertices" | "*network" => "a Pajek network",
        _ if starts(&["nodedef>"]) => "GDF",
        _ if starts(&["dln=", "leda.graph", "33d32945"]) => "a UCINET, LEDA or SteinLib file",
        _ if starts(&["versionhttps://git-lfs"]) => "a Git LFS pointer to a file",
        _ => return None,
    })
}
