//! Writes the statements that make tables. An atom over a table has the table's name as its relation,
//! and the table has a column for each of the atom's distinct attributes.

use crate::check::{Atom, Item, Term};
use crate::cluster::{blamed, local};
use ajar_plan::{Attribute, MAX_EDGES};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use std::collections::BTreeMap;

pub struct Tables<'a> {
    pub runtime: &'a TokenStream,
    /// Statements that bind the tables. They may use `?`.
    pub code: TokenStream,
    /// The tables whose annotations are factors, with how errors name them.
    pub annotated: Vec<(Ident, String)>,
    /// The derived tables, in words.
    pub notes: Vec<String>,
    /// The caller's relations, by their numbers and the function that opened them.
    opened: BTreeMap<(usize, &'static str), Ident>,
    count: usize,
}

/// The table of an atom or a domain. An atom that only stands in for a `let` has none.
pub fn table_of(item: &Item) -> Option<Ident> {
    match item {
        Item::Atom(atom) => atom.table(),
        Item::Domain { attribute, .. } => Some(local(format_args!("domain{attribute}"))),
        _ => None,
    }
}

pub fn has_constants(item: &Item) -> bool {
    matches!(item, Item::Atom(it) if it.terms.iter().any(|term| matches!(term, Term::Value(_))))
}

/// An atom over a table whose columns are `attributes`.
pub fn listing(table: Option<&Ident>, name: &str, attributes: &[Attribute], span: Span) -> Atom {
    let terms = attributes.iter().map(|&attribute| Term::Attribute(attribute, span)).collect();
    let (relation, name) = (quote!(#table), name.to_owned());
    Atom { relation, name, source: MAX_EDGES, terms, negated: false, span }
}

/// A name for each column of a row, such that errors in their types point at `span`.
fn columns(arity: usize, span: Span) -> Vec<Ident> {
    (0..arity).map(|at| blamed(local(format_args!("column{at}")), span)).collect()
}

/// A closure from a row of `arity` columns to what `wrap` makes of the `kept` ones.
pub fn projection(
    runtime: &TokenStream,
    arity: usize,
    kept: impl IntoIterator<Item = usize>,
    wrap: impl FnOnce(TokenStream) -> TokenStream,
    span: Span,
) -> TokenStream {
    let names = columns(arity, span);
    let kept = kept.into_iter().map(|at| &names[at]);
    let body = wrap(quote!((#(#runtime::Clone::clone(#kept),)*)));
    quote_spanned!(Span::mixed_site().located_at(span)=> &|(#(#names,)*)| #body)
}

impl<T> Atom<T> {
    pub fn table(&self) -> Option<Ident> {
        let Some(TokenTree::Ident(table)) = self.relation.clone().into_iter().next() else {
            return None;
        };
        Some(blamed(table, self.span))
    }
}

impl<'a> Tables<'a> {
    pub fn new(runtime: &'a TokenStream) -> Self {
        let (code, annotated, notes, opened, count) = Default::default();
        Self { runtime, code, annotated, notes, opened, count }
    }

    /// Goes on numbering after `outer`, so that no name hides one of its tables.
    pub fn inside(outer: &Self) -> Self {
        Self { count: outer.count, ..Self::new(outer.runtime) }
    }

    pub fn bind(&mut self, value: &TokenStream, span: Span) -> Ident {
        let name = blamed(local(format_args!("table{}", self.count)), span);
        self.count += 1;
        self.code.extend(quote!(let #name = #value;));
        name
    }

    /// A table whose rows are sent, and so must be of one type on all workers.
    pub fn bind_sent(&mut self, value: &TokenStream, span: Span) -> Ident {
        let (table, run) = (self.bind(value, span), local("run"));
        self.code.extend(quote!(#run.same_type(&#table);));
        table
    }

    /// The caller's relation, as the runtime's function `share`, `keys` or `values` opens it.
    pub fn open<T>(&mut self, atom: &Atom<T>, how: &'static str) -> Ident {
        if let Some(table) = self.opened.get(&(atom.source, how)) {
            return blamed(table.clone(), atom.span);
        }
        let (runtime, span) = (self.runtime, Span::mixed_site().located_at(atom.span));
        let (relation, function) = (&atom.relation, Ident::new(how, span));
        let source = quote_spanned!(span=> &(#relation));
        let merge = (how == "values").then(|| quote!(#runtime::Merging::of(#source).merge()));
        let table =
            self.bind_sent(&quote_spanned!(span=> #runtime::#function(#source, #merge)), span);
        self.opened.insert((atom.source, how), table.clone());
        table
    }

    /// A `PhantomData` of the type of one of a table's `arity` columns.
    pub fn column(&mut self, table: &Ident, arity: usize, column: usize) -> Ident {
        let (runtime, names) = (self.runtime, columns(arity, table.span()));
        let own = &names[column];
        self.bind(&quote!(#runtime::column(&#table, |(#(#names,)*)| #own)), table.span())
    }

    /// A constant as a key of its column. All workers must have the same.
    pub fn constant(
        &mut self,
        table: &Ident,
        arity: usize,
        column: usize,
        value: &syn::Expr,
    ) -> Ident {
        let (runtime, run, span) = (self.runtime, local("run"), table.span());
        let column = self.column(table, arity, column);
        let key = self.bind(&quote_spanned!(span=> #runtime::key(#column, &(#value))), span);
        self.code.extend(quote!(#run.same_value(&#key);));
        key
    }

    /// The distinct keys in some of a table's `arity` columns.
    pub fn project(
        &mut self,
        table: &Ident,
        arity: usize,
        kept: impl IntoIterator<Item = usize>,
    ) -> Ident {
        let (runtime, span) = (self.runtime, table.span());
        let pick = projection(runtime, arity, kept, |row| quote!(#runtime::Some(#row)), span);
        self.bind(&quote!(#runtime::project(&#table, #pick)), span)
    }

    /// Points an atom at the rows of `table` that have its constants, and equal keys wherever it
    /// repeats an attribute.
    pub fn select(&mut self, atom: &mut Atom, mut table: Ident) {
        let (runtime, arity) = (self.runtime, atom.terms.len());
        let first = |own| {
            atom.terms.iter().position(|it| matches!(it, Term::Attribute(it, _) if *it == own))
        };
        let (names, mut kept, mut tests) = (columns(arity, atom.span), Vec::new(), Vec::new());
        for (at, term) in atom.terms.iter().enumerate() {
            let other = match term {
                Term::Value(value) => {
                    let key = self.constant(&table, arity, at, value);
                    quote!(&#key)
                }
                &Term::Attribute(own, _) => {
                    let Some(earlier) = first(own).filter(|&it| it < at).map(|it| &names[it])
                    else {
                        kept.push(at);
                        continue;
                    };
                    quote!(#earlier)
                }
            };
            let own = &names[at];
            tests.push(quote!(#own == #other));
        }
        if !tests.is_empty() {
            let wrap = |row| quote!((#(#tests)&&*).then(|| #row));
            let pick = projection(runtime, arity, kept, wrap, atom.span);
            table = self.bind(&quote!(#runtime::select(&#table, #pick)), atom.span);
        }
        atom.relation = quote!(#table);
    }

    /// Opens an atom whose annotations are multiplied, or which must have none.
    pub fn open_factor<T>(&mut self, atom: &Atom<T>, is_quantified: bool) -> Ident {
        let (runtime, relation) = (self.runtime, &atom.relation);
        if is_quantified {
            let span = Span::mixed_site().located_at(atom.span);
            self.code.extend(quote_spanned!(span=> #runtime::require_set(&(#relation));));
        }
        self.open(atom, "share")
    }

    /// Has a table's annotations checked before the rounds.
    pub fn inspect(&mut self, table: &Ident, name: &str) {
        if self.annotated.iter().all(|known| known.0 != *table) {
            self.annotated.push((table.clone(), format!("relation `{name}`")));
        }
    }
}
