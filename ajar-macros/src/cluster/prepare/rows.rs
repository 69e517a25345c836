//! Reduces the rows of a `for` to the keys that they join on, on the worker that holds them.
//!
//! The rows themselves are sent only if an expression reads them together with another table.

use super::{Preparation, listing, projection};
use crate::check::{Argument, Atoms, Computed, Form, Item, Term, is_product, is_quantifier};
use crate::cluster::{in_cell, local};
use crate::derive::names;
use crate::emit::binding;
use crate::syntax::tokens::{name, text};
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::Expr;

/// A `for`, with all that depends on it alone.
struct Scan {
    row: Attribute,
    /// The attributes that its lets give.
    keys: Vec<Attribute>,
    /// The `for`, the lets and the conditions, as items of a local query.
    items: Vec<TokenStream>,
    weights: Vec<TokenStream>,
    name: String,
    span: Span,
}

impl Scan {
    fn has(&self, attributes: &[Attribute]) -> bool {
        attributes.iter().all(|it| *it == self.row || self.keys.contains(it))
    }
}

impl Preparation<'_> {
    /// Gives the attributes of those `for` items that are aggregated at once.
    pub(super) fn fold_rows(&mut self) -> Vec<Attribute> {
        let mut aggregated = Vec::new();
        for (index, form) in self.open_forms() {
            let Form::Rows { attribute: row, rows } = &form else { continue };
            self.is_open[index] = false;
            let (given, own) = (names::given(index), self.part.names(&[*row]));
            let (keys, items, weights) = (Vec::new(), vec![quote!(for #own in #given)], Vec::new());
            let mut scan =
                Scan { row: *row, keys, items, weights, name: text(rows), span: form.span() };
            self.gather(&mut scan);
            match self.operator_to_apply(&scan) {
                Some(operator) => {
                    self.add_table(&scan, &scan.keys, operator == Operator::Sum, None);
                    aggregated.push(*row);
                }
                None => self.keep_positions(&scan, &given),
            }
        }
        aggregated
    }

    /// The identifier by which an expression reads a row, unless it only depends on its position.
    fn reader(row: Attribute, own: &str, computed: &Computed) -> Option<Ident> {
        let found = computed.attributes.iter().find(|it| it.0 == row && name(&it.1) == own);
        found.map(|it| it.1.clone())
    }

    /// Whether the scan has all that an expression reads. A key of it may be a position in another
    /// `for`, whose row it lacks.
    fn can_read(&self, scan: &Scan, computed: &Computed) -> bool {
        let is_other_row =
            |&it: &Attribute| it != scan.row && self.part.query.rows_of(it).is_some();
        scan.has(&computed.mentioned()) && !computed.mentioned().iter().any(is_other_row)
    }

    /// Moves the lets, conditions and weights that depend on the scan alone into it.
    fn gather(&mut self, scan: &mut Scan) {
        let fits = |it: &Self, scan: &Scan, value: &Computed| {
            !value.attributes.is_empty() && it.can_read(scan, value) && it.is_self_contained(value)
        };
        while let Some((index, Form::Let { attribute, value })) = (self.open_forms().into_iter())
            .find(|it| matches!(&it.1, Form::Let { attribute, value } if *attribute != scan.row && fits(self, scan, value)))
        {
            self.is_open[index] = false;
            scan.items.push(self.part.definition(attribute, &value));
            scan.keys.extend((!scan.has(&[attribute])).then_some(attribute));
        }
        let mut moved = Vec::new();
        for (index, item) in self.part.query.items.iter().enumerate() {
            let reads_row = item.attributes().contains(&scan.row);
            match item {
                Item::Filter(it) if self.can_read(scan, it) && it.names.is_empty() => {
                    scan.items.push(self.part.condition(index));
                }
                // A comparison of the row is of its position among all workers' rows.
                Item::Comparison(_) if scan.has(&item.attributes()) && !reads_row => {
                    scan.items.push(self.part.condition(index));
                }
                Item::Weight(it) if reads_row && fits(self, scan, it) => {
                    let value = &it.expression;
                    scan.weights.push(quote!(weight { #value }));
                }
                _ => continue,
            }
            moved.extend(reads_row.then_some(index));
        }
        let moved =
            Vec::from_iter(moved.into_iter().rev().map(|it| self.part.query.items.remove(it)));
        // A condition that is left out could not guard what still reads the row beside a key.
        if self.expressions().iter().any(|it| it.mentioned().contains(&scan.row)) {
            let guards = |it: &Item| matches!(it, Item::Filter(it) if it.attributes.len() > 1);
            self.part.query.items.extend(moved.into_iter().filter(guards));
        }
    }

    /// The row's operator, if it can be applied before all others, and to each share apart.
    fn operator_to_apply(&self, scan: &Scan) -> Option<Operator> {
        let query = &self.part.query;
        let at = query.ordering.iter().position(|step| step.attribute == scan.row)?;
        let operator = query.ordering[at].operator;
        let mut inner = query.ordering[at..].iter().skip_while(|step| step.operator == operator);
        let forms = self.open_forms().into_iter().map(|it| it.1.attributes());
        let mut others = query.items.iter().map(Item::attributes).chain(forms);
        (matches!(operator, Operator::Sum | Operator::Exists)
            && inner.all(|step| is_quantifier(step.operator) && !scan.has(&[step.attribute]))
            && others.all(|attributes| !attributes.contains(&scan.row)))
        .then_some(operator)
    }

    /// Adds an atom for the scan's `columns`, with its weights summed or as a `Set`. If the first
    /// column is the row, `first` is the position of this worker's first one.
    fn add_table(
        &mut self,
        scan: &Scan,
        columns: &[Attribute],
        is_weighted: bool,
        first: Option<&Ident>,
    ) -> Ident {
        let (runtime, part, semiring) = (self.tables.runtime, &self.part, local("semiring"));
        let all = [scan.row].into_iter().chain(scan.keys.iter().copied());
        let summed = Vec::from_iter(all.filter(|it| !columns.contains(it)));
        let (head, names) = (part.names(columns), part.names(&summed));
        let ordering = (!summed.is_empty()).then(|| quote!(sum #names :));
        let items = scan.items.iter().chain(scan.weights.iter().filter(|_| is_weighted));
        let rows =
            in_cell(runtime, &part.query, &local("cap"), &quote!((#head) = #ordering #(#items),*));
        let mut rows = match is_weighted {
            true => quote!(#runtime::weighted(#semiring, #rows)?),
            false => quote!(#runtime::present(#rows)?),
        };
        if let Some(first) = first {
            let row = local("row");
            let shift =
                |old| quote!({ let mut #row = #old; #row.0 += #first; #runtime::Some(#row) });
            let pick = projection(runtime, columns.len(), 0..columns.len(), shift, scan.span);
            rows = quote!(#runtime::select(&#rows, #pick));
        }
        let table = self.tables.bind_sent(&rows, scan.span);
        if is_weighted {
            self.tables.inspect(&table, &scan.name);
        }
        let what = if is_weighted { "the total of the rows" } else { "the keys of the rows" };
        let attributes = Vec::from_iter(columns.iter().map(|&it| name(&part.query.attributes[it])));
        self.tables.notes.push(format!("{}({}) = {what}", scan.name, attributes.join(", ")));
        self.part.query.items.push(Item::Atom(listing(
            Some(&table),
            &scan.name,
            columns,
            scan.span,
        )));
        table
    }

    /// Leaves the row as an attribute, whose values are positions among all workers' rows.
    fn keep_positions(&mut self, scan: &Scan, given: &Ident) {
        let (runtime, run, row, span) = (self.tables.runtime, local("run"), scan.row, scan.span);
        let positions = self.tables.bind(&quote!(#run.positions(#given)?), span);
        let first = self.tables.bind(&quote!(#positions.0), span);
        let columns = [&[row], &scan.keys[..]].concat();
        let table = self.add_table(scan, &columns, false, Some(&first));
        if !scan.weights.is_empty() {
            self.add_table(scan, &[row], true, Some(&first));
        }
        let query = &mut self.part.query;
        let has_domain =
            |it: &Item| matches!(it, Item::Domain { attribute, .. } if *attribute == row);
        if query.ordering.iter().any(|step| step.attribute == row && is_product(step.operator))
            && !query.items.iter().any(has_domain)
        {
            let all = self.tables.bind(&quote!(#runtime::domain(0..#positions.1)), span);
            query.items.push(Item::Domain { attribute: row, values: Expr::Verbatim(quote!(#all)) });
        }

        let own = name(&query.attributes[row]);
        if self.expressions().iter().all(|it| Self::reader(row, &own, it).is_none()) {
            return;
        }
        let kept = self.tables.project(&table, columns.len(), [0]);
        let rows = self.tables.bind_sent(&quote!(#runtime::rows_at(&#kept, #given, #first)), span);
        let atom = listing(Some(&rows), &scan.name, &[], span);
        let members = vec![atom.with_terms(vec![Argument::Plain(Term::Attribute(row, span))])];
        let value = Ident::new(&format!("__row_of_{own}"), Span::mixed_site());
        let form =
            self.add_form(Form::Atoms(Atoms { members, default: None, name: Some(value.clone()) }));
        for computed in self.expressions() {
            let Some(reader) = Self::reader(row, &own, computed) else { continue };
            let (binding, written) = (binding(&reader, &quote!(&#value)), &computed.expression);
            computed.label = Some(computed.text());
            computed.expression = Expr::Verbatim(quote!({ #binding #written }));
            computed.names.push((form, value.clone()));
        }
    }
}
