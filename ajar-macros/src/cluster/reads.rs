//! The tables that a step reads, and the atoms that read each.
//!
//! A cell gets a row once, however many of its atoms read that table. Each of them then also sees the
//! rows that came for the others, so the local join must test that the cell **owns** an assignment.

use super::local;
use super::part::Part;
use super::prepare::{projection, table_of};
use super::step::{Role, Source, Step, StepId};
use crate::check::{Argument, Atom, Term};
use crate::sorting::Arrange;
use ajar_plan::Attribute;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

/// For each column, the attribute that it is routed by.
pub type Columns = Vec<Option<Attribute>>;

pub struct Reads {
    /// Statements that make the tables which only this step reads.
    pub code: TokenStream,
    /// Each table, with the distinct ways in which it is read.
    pub tables: Vec<(Ident, Vec<Columns>)>,
    /// For each of the step's inputs, the place of its table.
    pub of_inputs: Vec<usize>,
}

pub fn message(step: StepId) -> Ident {
    local(format_args!("message{step}"))
}

/// An attribute that repeats is routed by its first column.
fn routed(atom: &Atom<Argument>) -> Columns {
    let mut columns = Columns::new();
    for term in &atom.terms {
        let own = if let Argument::Plain(Term::Attribute(it, _)) = term { Some(*it) } else { None };
        columns.push(own.filter(|_| !columns.contains(&own)));
    }
    columns
}

impl Reads {
    pub fn new(runtime: &TokenStream, part: &Part, steps: &[Step], step: &Step) -> Self {
        let mut reads =
            Self { code: TokenStream::new(), tables: Vec::new(), of_inputs: Vec::new() };
        for (index, input) in step.inputs.iter().enumerate() {
            let picked = local(format_args!("picked{index}"));
            let (mut table, columns, span) = match input.source {
                Source::Step(id) => (message(id), steps[id].columns.clone(), Span::call_site()),
                Source::Item(item) => {
                    let item = &part.query.items[item];
                    (table_of(item).expect("an input has rows"), item.attributes(), item.span())
                }
                Source::Unit => {
                    let run = local("run");
                    reads.code.extend(quote!(let #picked = #run.unit();));
                    (picked.clone(), Vec::new(), Span::call_site())
                }
            };
            if columns != input.columns {
                let kept =
                    input.columns.iter().filter_map(|own| columns.iter().position(|it| it == own));
                let pick = projection(
                    runtime,
                    columns.len(),
                    kept,
                    |row| quote!(#runtime::Some(#row)),
                    span,
                );
                let function =
                    if input.role == Role::Filter { quote!(project) } else { quote!(select) };
                reads.code.extend(quote!(let #picked = #runtime::#function(&#table, #pick);));
                table = picked;
            }
            let place = reads.add(table, input.columns.iter().copied().map(Some).collect());
            reads.of_inputs.push(place);
        }
        for atoms in step.forms.iter().filter_map(|&form| part.query.forms[form].atoms()) {
            for atom in &atoms.members {
                reads.add(atom.table().expect("it has been opened"), routed(atom));
            }
        }
        reads
    }

    fn add(&mut self, table: Ident, columns: Columns) -> usize {
        let place = self.place(&table).unwrap_or_else(|| {
            self.tables.push((table, Vec::new()));
            self.tables.len() - 1
        });
        let readers = &mut self.tables[place].1;
        if !readers.contains(&columns) {
            readers.push(columns);
        }
        place
    }

    pub fn place(&self, table: &Ident) -> Option<usize> {
        self.tables.iter().position(|known| known.0 == *table)
    }

    /// The axes on which no table of its own keeps an atom within the cell. The first is the one that
    /// the most atoms have.
    pub fn tested_axes(&self, step: &Step) -> Vec<usize> {
        let axes = step.axes.as_deref().unwrap_or_default();
        let is_kept = |axis: &usize| {
            step.inputs
                .iter()
                .zip(&self.of_inputs)
                .any(|(input, &place)| input.lists(axes[*axis]) && self.tables[place].1.len() == 1)
        };
        let mut tested = Vec::from_iter((0..axes.len()).filter(|axis| !is_kept(axis)));
        let readers = || self.tables.iter().flat_map(|table| &table.1);
        tested
            .arrange_by_key(|&axis| readers().filter(|it| !it.contains(&Some(axes[axis]))).count());
        tested
    }
}
