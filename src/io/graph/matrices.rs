//! Reads graphs from matrices: Matrix Market files, and tables of numbers with or without labels.

use super::builder::{Builder, Ids};
use super::sample::{Lines, Row, Sample, field, is_number};
use super::{GraphForm, GraphReader};
use crate::io::decimal_mark::DecimalMark;
use crate::io::error::excerpt;
use crate::io::field::parse;
use crate::io::matrix_market::is_zero;
use crate::io::text::Text;
use crate::io::{Error, MatrixFile};

/// Nodes keep the file's numbers, which count from 1. The zeros of an array are not edges, but those
/// that a coordinate file chooses to list are.
pub(super) fn read_matrix_market<'a, K: 'a>(
    options: &GraphReader,
    text: Text<'a>,
    builder: &mut Builder<K>,
) -> Result<(), Error> {
    let mut file = MatrixFile::open(text)?;
    let ((rows, columns), is_array, weigh) = (file.shape(), file.is_array(), builder.weights.parse);
    if rows != columns && options.bipartite.is_none() {
        builder.separate_sides(["row", "column"], "the matrix is not square");
    }
    if builder.weights.are_read {
        file = file.refusing_both_triangles();
    }
    let mut entries = file.rows(move |place, number| {
        number.parse::<f64>().or_else(|_| parse(number))?;
        let mark = &mut DecimalMark::new("GraphReader", Some(false), false);
        (!(is_array && is_zero(number))).then(|| Ok((place, weigh(mark, number)?))).transpose()
    });
    entries.try_for_each(|entry| match entry? {
        Some(((row, column), weight)) => {
            builder.add_numbered((u64::from(row) + 1, u64::from(column) + 1), weight)
        }
        None => Ok(()),
    })
}

/// The labels around an adjacency matrix.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    /// The first row has a label for each column.
    has_top: bool,
    /// Each further row starts with a label.
    has_left: bool,
}

fn value(cell: &str) -> Option<f64> {
    if cell.is_empty() { Some(0.0) } else { cell.replace(',', ".").parse().ok() }
}

impl Frame {
    /// The frame of the adjacency matrix that the sample is, if it clearly is one or is said to be.
    pub fn of(options: &GraphReader, sample: &Sample) -> Option<Self> {
        let frames = [(true, true), (true, false), (false, false)]
            .map(|(has_top, has_left)| Self { has_top, has_left });
        let mut frames =
            frames.into_iter().filter(|it| options.header.is_none_or(|has| has == it.has_top));
        let found = frames.find(|frame| frame.fits(sample));
        match options.form {
            None if options.ends.is_none() => found,
            Some(GraphForm::AdjacencyMatrix) => found.or_else(|| {
                let is_label = |cell: &str| !is_number(cell);
                let corner = sample.rows.first().map_or("", |top| field(top, 0));
                let has_top = options.header.unwrap_or(is_label(corner));
                let has_left = has_top
                    && (corner.is_empty() || sample.rows.iter().all(|it| is_label(field(it, 0))));
                Some(Self { has_top, has_left })
            }),
            _ => None,
        }
    }

    /// Whether the sample is, in this frame, the top of a square matrix that no edge list would be.
    fn fits(self, sample: &Sample) -> bool {
        let Some(first) = sample.rows.first() else { return false };
        let (rows, left) = (&sample.rows[usize::from(self.has_top)..], usize::from(self.has_left));
        let size = rows.first().map_or(0, Vec::len).saturating_sub(left);
        let is_square = if sample.is_whole { rows.len() == size } else { rows.len() <= size };
        if size < 3
            || !is_square
            || first.len() < size
            || rows.iter().any(|it| it.len() != left + size)
        {
            return false;
        }
        let cells = rows.iter().map(|row| row[left..].iter().map(|cell| value(cell)).collect());
        let Some(cells) = cells.collect::<Option<Vec<Vec<f64>>>>() else { return false };
        let labels = &first[first.len() - size..];
        let has_words = !labels.iter().all(|label| is_number(label));
        let counts_from =
            |start: usize| labels.iter().zip(start..).all(|(it, n)| *it == n.to_string());
        let is_labelled = match (self.has_top, self.has_left) {
            (true, true) => {
                (first.len() == size || !is_number(&first[0]))
                    && rows.iter().zip(labels).all(|(row, label): (&Row, _)| row[0] == *label)
            }
            (true, false) => has_words || counts_from(0) || counts_from(1),
            _ => true,
        };
        let places = || (0..cells.len()).flat_map(|i| (0..cells.len()).map(move |j| (i, j)));
        let has_only_bits = cells.iter().flatten().all(|&cell| cell == 0.0 || cell == 1.0);
        let is_symmetric = places().all(|(i, j)| cells[i][j] == cells[j][i]);
        let has_no_loops = (0..cells.len()).all(|i| cells[i][i] == 0.0);
        // Three weighted edges are three rows of three numbers too.
        let has_signs =
            if size == 3 { is_symmetric && has_no_loops } else { is_symmetric || has_no_loops };
        is_labelled && (has_only_bits || has_signs || (self.has_left && has_words))
    }
}

pub(super) fn read_table<K>(
    options: &GraphReader,
    frame: Frame,
    mut lines: Lines<'_>,
    builder: &mut Builder<K>,
) -> Result<(), Error> {
    builder.note("the file is an adjacency matrix, and its zeros are not edges");
    builder.ids = Ids::AnyText;
    let (mut labels, left) = (Row::new(), usize::from(frame.has_left));
    if frame.has_top && lines.advance()? {
        labels.extend(lines.records.iter().take(lines.records.used()).map(Into::into));
    }
    let mut count = 0;
    while lines.advance()? {
        let (records, text) = (&lines.records, &lines.records.text);
        let size = records.len() - left;
        if count == 0 && !frame.has_top {
            labels.extend((0..records.used()).map(|node| node.to_string()));
        } else if count == 0
            && frame.has_left
            && labels.first().is_some_and(|it| it.is_empty() || labels.len() > size)
        {
            // The corner is no label.
            labels.remove(0);
        }
        if size < labels.len() || records.used() > left + labels.len() {
            return Err(records.error(format!(
                "the row has {size} cells, but the matrix has {} columns",
                labels.len()
            )));
        }
        let number = count.to_string();
        let source =
            if frame.has_left { records.get(0) } else { labels.get(count).unwrap_or(&number) };
        for (column, target) in (left..).zip(&labels) {
            let cell = records.get(column);
            let fault =
                || records.error(format!("{} is not a number", excerpt(cell))).in_column(column);
            if cell != "0" && value(cell).filter(|it| !it.is_nan()).ok_or_else(fault)? != 0.0 {
                let weight = builder.weight(text, column, cell)?;
                builder.add(text, [(0, source), (column, target)], weight)?;
            }
        }
        count += 1;
    }
    if count != labels.len() && options.bipartite.is_none() {
        return Err(lines.records.error(format_args!(
            "the matrix has {count} rows and {} columns; if those are different nodes, set \
             `GraphReader::bipartite(true)`",
            labels.len()
        )));
    }
    Ok(())
}
