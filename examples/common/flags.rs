//! The options of `GraphReader` as flags: `size_line(true)` is `--size-line yes`.

use ajar::io::{GraphForm, GraphReader};

pub const HELP: &str = "\
FILE is an edge list or CSV, a Matrix Market, DIMACS or PACE file, or an adjacency matrix, plain or
gzipped, or - for the standard input. Its form is told from its content. Where that is not enough,
the error names one of these flags:

  --form FORM             edge-list, adjacency-list, adjacency-matrix or metis
  --header yes|no         Whether the first row names the columns
  --size-line yes|no      Whether the first row gives the numbers of nodes and edges
  --bipartite yes|no      Whether source 1 and target 1 are different nodes
  --text-ids yes|no       Whether any text is an id, also NaN or a word among numbers
  --ends A,B              The columns of the ids, by name or by number from 1
  --weight COLUMN         The column of the weights, or their key in networkx's dictionaries
  --delimiter CHARACTER   What separates fields; also `tab` or `space`
  --decimal-comma yes|no  Whether weights are written as 0,5
  --comments yes|no       Whether lines that start with # or % are comments
  --quoting yes|no        Whether double quotes enclose fields
  --skip-lines COUNT      How many lines to pass over at the top
  --encoding NAME         The file's code page, such as windows-1252";

const FORMS: [(&str, GraphForm); 4] = [
    ("edge-list", GraphForm::EdgeList),
    ("adjacency-list", GraphForm::AdjacencyList),
    ("adjacency-matrix", GraphForm::AdjacencyMatrix),
    ("metis", GraphForm::Metis),
];

/// Sets the option that `flag`, without its dashes, stands for.
pub fn apply(format: GraphReader, flag: &str, value: Option<&str>) -> Result<GraphReader, String> {
    let yes = value.filter(|value| ["yes", "no"].contains(value)).map(|value| value == "yes");
    let changed = match flag {
        "form" => FORMS.iter().find(|(name, _)| Some(*name) == value).map(|it| format.form(it.1)),
        "header" => yes.map(|yes| format.header(yes)),
        "size-line" => yes.map(|yes| format.size_line(yes)),
        "bipartite" => yes.map(|yes| format.bipartite(yes)),
        "text-ids" => yes.map(|yes| format.text_ids(yes)),
        "ends" => value.and_then(|it| it.split_once(',')).map(|(a, b)| format.ends(a, b)),
        "weight" => value.map(|column| format.weight(column)),
        "delimiter" => value.and_then(delimiter).map(|byte| format.delimiter(byte)),
        "decimal-comma" => yes.map(|yes| format.decimal_comma(yes)),
        "comments" => yes.map(|yes| format.comments(yes)),
        "quoting" => yes.map(|yes| format.quoting(yes)),
        "skip-lines" => value.and_then(|it| it.parse().ok()).map(|count| format.skip_lines(count)),
        _ => return Err(format!("there is no flag --{flag}; see --help")),
    };
    changed.ok_or_else(|| {
        let help = HELP.lines().find(|line| line.contains(&format!("--{flag} ")));
        format!("--{flag} needs a value, as in:\n{}", help.unwrap_or_default())
    })
}

fn delimiter(value: &str) -> Option<u8> {
    match value.as_bytes() {
        b"tab" | b"\\t" => Some(b'\t'),
        b"space" => Some(b' '),
        &[byte] => Some(byte),
        _ => None,
    }
}

/// `message` with a flag in place of each method that it names.
pub fn for_methods(message: &str) -> String {
    let flag = |code: &str| {
        let call = code.strip_prefix("GraphReader::").or_else(|| code.strip_prefix("Source::"))?;
        let (method, value) = call.trim_end_matches(')').split_once('(').unwrap_or((call, ""));
        let value = value.replace("true", "yes").replace("false", "no").replace('"', "");
        Some(format!("--{} {value}", method.replace('_', "-")).trim_end().to_owned())
    };
    let form = |code: &str| {
        let known = FORMS.iter().find(|(_, form)| code == format!("GraphForm::{form:?}"));
        known.map(|(name, _)| (*name).to_owned())
    };
    let parts = message.split('`').map(|it| flag(it).or_else(|| form(it)).unwrap_or(it.to_owned()));
    Vec::from_iter(parts).join("`")
}

#[cfg(test)]
mod tests {
    use super::for_methods;
    use crate::Arguments;
    use ajar::io::Source;

    fn count_edges(flags: &str, file: &[u8]) -> Result<usize, String> {
        let arguments = Arguments::parse(flags.split_whitespace()).map_err(|it| it.to_string())?;
        let graph = arguments.read("", |format, _| format.read(Source::reader("file", file)));
        graph.map(|graph| graph.edges().len()).map_err(|error| error.to_string())
    }

    #[test]
    fn an_error_names_the_flag_that_reads_the_file() {
        for (file, flags, edges) in [
            ("4 3\n1 3\n1 4\n1 2", "--size-line yes", 3),
            ("1 2\n2 3\n3 x", "--text-ids yes", 3),
            ("1 2 3\n2 3\n3", "--form adjacency-list", 3),
            ("ada,bo\n#rust,ada", "--comments no", 2),
            ("who,whom\nada,bo\nbo,cy", "--header yes", 2),
            ("ada knows bo\nbo knows cy", "--ends 1,3", 2),
            ("1:2\n2:3", "--delimiter=:", 2),
            ("\"a\" b\tc\nc\td\nd\te", "--quoting no", 3),
            ("Roads of 2025\n1 2\n2 3", "--skip-lines 1", 2),
        ] {
            let error = count_edges("", file.as_bytes()).unwrap_err();
            let flag = flags.split([' ', '=']).next().unwrap();
            assert!(error.contains(flag) && !error.contains("::"), "{error}");
            assert_eq!(count_edges(flags, file.as_bytes()), Ok(edges), "{flags}");
        }
        assert!(count_edges("", b"Zo\xeb bo").unwrap_err().contains("`--encoding windows-1252`"));
        assert_eq!(for_methods("set `GraphForm::Metis`"), "set `metis`");
    }

    #[test]
    fn a_bad_flag_is_named() {
        assert!(count_edges("--heder yes", b"").unwrap_err().contains("no flag --heder"));
        assert!(count_edges("--header", b"").unwrap_err().contains("--header yes|no"));
    }
}
