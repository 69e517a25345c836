//! Puts a loop program into words.

use crate::algebra::{self, Kind, Select};
use crate::check::{Item, Query, Term, operator_name};
use crate::loops::{Access, FactorId, Program, Role, Sink, Source, StageId};
use crate::planning::item_text;
use crate::syntax::tokens::{name, text};
use ajar_plan::Attribute;
use std::fmt::Write;

pub struct Explainer<'a> {
    pub query: &'a Query,
    pub program: &'a Program,
}

impl Explainer<'_> {
    pub fn name(&self, attribute: Attribute) -> String {
        name(&self.query.attributes[self.program.contraction.names[attribute]])
    }

    pub fn names(&self, attributes: &[Attribute]) -> String {
        attributes.iter().map(|&attribute| self.name(attribute)).collect::<Vec<_>>().join(", ")
    }

    /// All routines, in the order in which they run.
    pub fn loops(&self, indent: usize) -> String {
        let (program, mut text) = (self.program, String::new());
        program.routines.iter().for_each(|&routine| self.stage(routine, indent, &mut text));
        for scale in program.scales() {
            let _ = writeln!(
                text,
                "{}m{} ×= {}",
                "  ".repeat(indent),
                program.answer(),
                self.factor(scale)
            );
        }
        text
    }

    pub fn trie(&self, factor: FactorId) -> String {
        match &self.program.factors[factor].source {
            Source::Atom { order, .. } if !order.is_sorted() => {
                let columns: Vec<_> = order.iter().map(|column| (column + 1).to_string()).collect();
                format!("{} by columns {}", self.factor(factor), columns.join(", "))
            }
            _ => self.factor(factor),
        }
    }

    fn factor(&self, factor: FactorId) -> String {
        let Some(origin) = self.program.origin(factor) else {
            return self.program.message(factor).map(|it| self.message(it)).unwrap_or_default();
        };
        match &origin.kind {
            Kind::Atom(atom) => self.atom(origin, atom),
            Kind::Compare(comparator, _) => {
                let [left, right] = [0, 1].map(|side| self.name(origin.attributes[side]));
                format!("if {left} {} {right}", comparator.symbol())
            }
            Kind::Filter(item) | Kind::Weight(item) => {
                let own = origin.attributes.iter().map(|&at| self.program.contraction.names[at]);
                match own.eq(self.query.items[*item].attributes()) {
                    true => item_text(self.query, *item),
                    false => format!(
                        "{} for {}",
                        item_text(self.query, *item),
                        self.names(&origin.attributes)
                    ),
                }
            }
        }
    }

    fn atom(&self, factor: &algebra::Factor, atom: &algebra::Atom) -> String {
        let attributes = self.names(&factor.attributes);
        let written = match atom.source {
            algebra::Source::Node(node) => return format!("n{node}({attributes})"),
            algebra::Source::DegreeClass { part, place } => {
                return format!(
                    "{}({attributes})",
                    ["light", "heavy", "any"][(place.cmp(&part) as i8 + 1) as usize]
                );
            }
            algebra::Source::Relation { item, .. } | algebra::Source::Domain(item) => {
                &self.query.items[item]
            }
        };
        let written = match written {
            Item::Atom(written) => written,
            Item::Domain { values, .. } => return format!("{attributes} in {}", text(values)),
            _ => unreachable!("other items have no rows"),
        };
        let terms = factor.terms().into_iter().zip(&written.terms).map(|pair| match pair {
            (None, Term::Value(value)) => text(value),
            (attribute, _) => self.names(attribute.as_slice()),
        });
        let terms = match (atom.select, terms.collect::<Vec<_>>()) {
            (Select::All, terms) => terms.join(", "),
            (Select::Unequal, terms) => terms.join(" != "),
            (Select::Less, terms) => terms.join(" < "),
            (Select::Greater, terms) => terms.join(" > "),
            (Select::Equal, _) => format!("{attributes}, {attributes}"),
        };
        format!("{}{}({terms})", if atom.negated { "!" } else { "" }, written.name)
    }

    fn message(&self, id: StageId) -> String {
        let stage = &self.program.stages[id];
        let name = if stage.role == Role::Result { "result".into() } else { format!("m{id}") };
        if stage.key.is_empty() { name } else { format!("{name}({})", self.names(&stage.key)) }
    }

    fn stage(&self, id: StageId, mut indent: usize, text: &mut String) {
        let stage = &self.program.stages[id];
        let line = |indent: usize, text: &mut String, line: String| {
            let _ = writeln!(text, "{}{line}", "  ".repeat(indent));
        };
        let what = match stage.role {
            Role::Aggregate(attribute, operator) => {
                format!(
                    "{} {} of ",
                    operator_name(operator, &self.query.custom_operators),
                    self.name(attribute)
                )
            }
            _ => String::new(),
        };
        let multiplied = stage
            .factors
            .iter()
            .filter(|&&factor| self.program.factors[factor].multiplied || stage.is_quantifier());
        let product: Vec<_> = multiplied
            .map(|&factor| {
                let powers = self.program.factors[factor]
                    .powers
                    .iter()
                    .map(|&at| format!("^|{}|", self.name(at)));
                self.factor(factor) + &powers.collect::<String>()
            })
            .collect();
        let product = if product.is_empty() { "1".into() } else { product.join(" × ") };
        let sink = match stage.sink {
            Sink::Scalar | Sink::Stream | Sink::Credit(_) => "",
            Sink::Accumulate | Sink::Cells => ", in an array",
            Sink::Sort => ", by sorting",
        };
        let twin = stage.twin.map_or(String::new(), |twin| {
            format!(", or its twin m{twin} if their tries are the same")
        });
        line(indent, text, format!("{} = {what}{product}{sink}{twin}", self.message(id)));
        self.program.hosted_first(id).into_iter().for_each(|it| self.stage(it, indent + 1, text));
        for (&attribute, body) in stage.stack[stage.depth..].iter().zip(&stage.loops) {
            let operands = body.operands.iter().map(|operand| {
                let how = match operand.access {
                    Access::Walk | Access::Same => "",
                    Access::Index | Access::Cell => " [indexed]",
                    Access::Marks => " [marked]",
                    Access::Gallop => " [galloping]",
                    Access::Merge => " [merged]",
                    Access::Search => " [searched]",
                };
                self.factor(operand.factor) + how
            });
            let tests =
                body.ready.iter().filter_map(|&factor| match self.program.factors[factor].source {
                    Source::Test(edge) | Source::Bounds(edge) => {
                        let is_atom = self.program.contraction.factors[edge].atom().is_some();
                        let word = if is_atom { "if " } else { "" };
                        Some(format!(", {word}{}", self.factor(factor)))
                    }
                    _ => None,
                });
            let ahead = body.lookahead.map_or(String::new(), |bound| {
                format!(", looking ahead to `{}`", self.factor(bound))
            });
            let kernels: Vec<_> = body.kernels.iter().map(|kernel| kernel.name()).collect();
            let kernels = if kernels.is_empty() {
                String::new()
            } else {
                format!("; kernel: {}", kernels.join(", or "))
            };
            indent += 1;
            let operands = operands.collect::<Vec<_>>().join(" ∩ ");
            line(
                indent,
                text,
                format!(
                    "for {} in {operands}{}{ahead}{kernels}",
                    self.name(attribute),
                    tests.collect::<String>()
                ),
            );
            body.hosted.iter().for_each(|&hosted| self.stage(hosted, indent + 1, text));
        }
    }
}
