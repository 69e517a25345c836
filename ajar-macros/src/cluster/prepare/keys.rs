//! Gives a computed value an attribute of its own where rows must meet by it, so that it can be an
//! axis of a grid. The value is a function of other attributes, so aggregating it changes nothing.

use super::Preparation;
use crate::check::{Argument, Comparator, Computed, Form, Item, Query, Step, Term};
use crate::check::{bare, has_witness, is_quantifier};
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, Span};
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

/// The number of steps up to the innermost that aggregates one of `attributes`.
fn depth(query: &Query, attributes: &[Attribute]) -> usize {
    let innermost = query.ordering.iter().rposition(|step| attributes.contains(&step.attribute));
    innermost.map_or(0, |at| at + 1)
}

/// A new attribute, which is aggregated after `depth` steps with the operator of a neighbour.
fn add_attribute(query: &mut Query, depth: usize) -> Attribute {
    let witnesses = query.ordering.iter().take_while(|step| has_witness(step.operator)).count();
    let (depth, attribute) = (depth.max(witnesses), query.attributes.len());
    let (outer, inner) = query.ordering.split_at(depth);
    let inner = inner.iter().filter(|step| !is_quantifier(step.operator));
    let neighbour = outer.iter().rev().chain(inner).find(|step| step.operator != Operator::Product);
    let operator = match neighbour.map_or(Operator::Sum, |step| step.operator) {
        Operator::ArgMax => Operator::Max,
        Operator::ArgMin => Operator::Min,
        Operator::Forall => Operator::Exists,
        other => other,
    };
    query.ordering.insert(depth, Step { attribute, operator, span: Span::call_site() });
    query.attributes.push(Ident::new(&format!("Key__{attribute}"), Span::mixed_site()));
    attribute
}

impl Preparation<'_> {
    /// Whether one table has all that an expression reads.
    fn is_of_one_table(&self, computed: &Computed) -> bool {
        let attributes = computed.mentioned();
        let lists = |item: &Item| {
            matches!(item, Item::Atom(atom) if !atom.negated)
                && attributes.iter().all(|it| item.attributes().contains(it))
        };
        !attributes.is_empty()
            && (attributes.len() == 1 || self.part.query.items.iter().any(lists))
            && self.is_self_contained(computed)
    }

    /// `if L.order == O.key` becomes `let Key = L.order, let Key = O.key`. Conditions on plain atoms
    /// stay, as their sides need not be keys.
    pub(super) fn join_on_equalities(&mut self) {
        for index in (0..self.part.query.items.len()).rev() {
            let query = &self.part.query;
            let Item::Filter(filter) = query.items[index].clone() else { continue };
            let Some((Comparator::Equal, sides)) = query.sides(&filter) else { continue };
            let reads_rows =
                |it: &Computed| it.mentioned().iter().any(|&at| query.rows_of(at).is_some());
            let is_bare = |side: &Computed| bare(&side.expression).is_some();
            let [left, right] = sides.each_ref().map(Computed::mentioned);
            if !sides.iter().any(reads_rows)
                || sides
                    .iter()
                    .any(|it| !self.is_of_one_table(it) || (is_bare(it) && reads_rows(it)))
                || left.iter().any(|it| right.contains(it))
            {
                continue;
            }
            let depth = depth(query, &left).min(depth(query, &right));
            let attribute = match sides.iter().find(|side| is_bare(side)) {
                Some(side) => side.attributes[0].0,
                None => add_attribute(&mut self.part.query, depth),
            };
            // It stays if it guards a weight, a `let` or a term.
            let reads_both =
                |own: Vec<Attribute>| filter.mentioned().iter().all(|it| own.contains(it));
            let weights = self.part.query.items.iter().filter(|it| matches!(it, Item::Weight(_)));
            let forms = self.open_forms().into_iter().map(|it| it.1.attributes());
            if !weights.map(Item::attributes).chain(forms).any(reads_both) {
                self.part.query.items.remove(index);
            }
            for value in sides.into_iter().filter(|side| !is_bare(side)) {
                // One side may borrow what the other owns, as with `&str` and `String`.
                let (runtime, written) = (self.tables.runtime, &value.expression);
                let span = Span::mixed_site().located_at(written.span());
                let expression = Expr::Verbatim(quote_spanned!(span=> #runtime::side({
                    use #runtime::ToOwned as _;
                    (#written).to_owned()
                })));
                let value = Computed { expression, label: Some(value.text()), ..value };
                self.add_form(Form::Let { attribute, value });
            }
        }
    }

    /// `price(L.part)` becomes `let Key = L.part, price(Key)`, and `!r(A, _)` reads the keys in the
    /// first column of `r`. What is then a plain atom becomes an item.
    pub(super) fn join_on_terms(&mut self) {
        let runtime = self.tables.runtime;
        for (index, form) in self.open_forms() {
            let Form::Atoms(mut atoms) = form else { continue };
            let [atom] = &mut atoms.members[..] else { continue };
            let (mut table, arity) = (atom.table().expect("it has been opened"), atom.terms.len());
            for (column, term) in atom.terms.iter_mut().enumerate() {
                let Argument::Computed(value) = term else { continue };
                if self.is_of_one_table(value) {
                    let (column, written) =
                        (self.tables.column(&table, arity, column), &value.expression);
                    let expression = Expr::Verbatim(quote!(#runtime::key(#column, &(#written))));
                    let value = Computed { expression, label: Some(value.text()), ..value.clone() };
                    let depth = depth(&self.part.query, &value.mentioned());
                    let attribute = add_attribute(&mut self.part.query, depth);
                    self.add_form(Form::Let { attribute, value });
                    *term = Argument::Plain(Term::Attribute(attribute, atom.span));
                }
            }
            let is_kept = |term: &Argument| !matches!(term, Argument::Wildcard);
            if !atom.terms.iter().all(is_kept) {
                let kept = (0..arity).filter(|&at| is_kept(&atom.terms[at]));
                table = self.tables.project(&table, arity, kept);
                atom.relation = quote!(#table);
                atom.terms.retain(is_kept);
            }
            if let (Some(mut plain), None, None) = (atom.plain(), &atoms.default, &atoms.name) {
                if !plain.negated {
                    self.tables.inspect(&table, &plain.name);
                }
                self.tables.select(&mut plain, table);
                self.part.query.items.push(Item::Atom(plain));
                self.is_open[index] = false;
            }
            self.part.query.forms[index] = Form::Atoms(atoms);
        }
    }
}
