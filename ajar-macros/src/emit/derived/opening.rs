//! Gives each attribute its type, and opens the relations that closures look rows up in.

use crate::check::{Argument, Atom, Form, Item, Query, Term, is_quantifier};
use crate::derive::names;
use crate::emit::inputs::function_at;
use crate::emit::names::{at, blamed, local};
use ajar_plan::Attribute;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;

/// A `PhantomData` of the attribute's type.
pub fn type_of(attribute: Attribute) -> Ident {
    names::outer(format_args!("type{attribute}"))
}

/// The rows of one atom of a form.
pub fn stored(form: usize, member: usize) -> Ident {
    names::outer(format_args!("stored{form}_{member}"))
}

/// The code of a constant term.
pub fn constant(form: usize, member: usize, column: usize) -> Ident {
    names::outer(format_args!("constant{form}_{member}_{column}"))
}

/// The semiring that the atoms of a union with `as` are added in.
pub fn semiring_of(form: usize) -> Ident {
    names::outer(format_args!("semiring{form}"))
}

/// As `function_at`, for the runtime's helpers of derived queries.
pub fn helper_at(name: &str, span: Span) -> TokenStream {
    let (module, name) = (function_at("derived", span), Ident::new(name, at(span)));
    quote_spanned!(at(span)=> #module::#name)
}

/// Statements that bind `stored` and `columns`.
pub fn open(relation: &TokenStream, span: Span, stored: &Ident, columns: &[Ident]) -> TokenStream {
    let (open, arity, stored) =
        (function_at("open", span), columns.len(), blamed(stored.clone(), span));
    quote_spanned! {at(span)=>
        let #stored = &(#relation);
        let (#stored, (#(#columns,)*)) = #open::<#arity, _, _>(#stored);
    }
}

pub fn is_quantified(query: &Query, attributes: &[Attribute]) -> bool {
    query
        .ordering
        .iter()
        .any(|step| is_quantifier(step.operator) && attributes.contains(&step.attribute))
}

/// Atoms settle types before ranges do, as a range often has none of its own. Plain items are only
/// looked at, behind `if false`, since opening a relation merges its edits.
pub fn declare(query: &Query) -> TokenStream {
    let (runtime, types) = (names::runtime(), (0..query.attributes.len()).map(type_of));
    let mut code = quote!(#(let #types = #runtime::PhantomData;)*);
    let (mut unused, mut ranges) = (TokenStream::new(), TokenStream::new());
    // Plain items are opened under the names of a form that does not exist.
    let spare = query.forms.len();
    let set = |attribute, set: TokenStream, span| {
        let (name, terms) =
            (String::new(), vec![Argument::Plain(Term::Attribute(attribute, span))]);
        member(spare, 0, &Atom { relation: set, name, source: 0, terms, negated: true, span })
    };
    for item in &query.items {
        unused.extend(match item {
            Item::Atom(atom) => {
                let atom =
                    atom.with_terms(atom.terms.iter().cloned().map(Argument::Plain).collect());
                member(spare, 0, &atom)
                    .into_iter()
                    .chain(annotations(query, spare, 0, &atom))
                    .collect()
            }
            Item::Domain { attribute, values } => {
                set(*attribute, values.to_token_stream(), values.span())
            }
            _ => continue,
        });
    }
    let mut opened = TokenStream::new();
    for (index, form) in query.forms.iter().enumerate() {
        let (span, given) = (form.span(), names::given(index));
        let has_values = |attribute, values: TokenStream| {
            let (check, own) = (helper_at("has_values", span), type_of(attribute));
            quote_spanned!(at(span)=> #check(#own, &#values);)
        };
        match form {
            Form::Rows { attribute, .. } => {
                code.extend(has_values(*attribute, quote!((0..#given.len()))))
            }
            Form::Values { attribute, values } if crate::derive::as_range(values).is_some() => {
                ranges.extend(has_values(*attribute, blamed(given, span).into_token_stream()));
            }
            Form::Values { attribute, .. } => unused.extend(set(*attribute, quote!(*#given), span)),
            Form::Let { .. } => {}
            Form::Atoms(atoms) => {
                let semiring = semiring_of(index);
                if atoms.name.is_some() && atoms.members.len() > 1 {
                    opened.extend(quote!(let #semiring = #runtime::PhantomData;));
                }
                for (number, atom) in atoms.members.iter().enumerate() {
                    opened.extend(member(index, number, atom));
                    opened.extend(match atoms.name.as_ref().map(Ident::span) {
                        None => annotations(query, index, number, atom),
                        Some(span) => {
                            let (check, relation) =
                                (helper_at("require_relation", span), &atom.relation);
                            let adds = (atoms.members.len() > 1)
                                .then(|| over(&semiring, &stored(index, number), atom.span));
                            let stored = stored(index, number);
quote_spanned!(at(span)=> let #stored = #check(&(#relation), #stored); #adds)
                        }
                    });
                }
            }
        }
    }
    quote!(#code if false { #unused } #opened #ranges)
}

/// Opens one atom of a form, types its attributes, and codes its constants.
fn member(form: usize, number: usize, atom: &Atom<Argument>) -> TokenStream {
    let columns =
        Vec::from_iter((0..atom.terms.len()).map(|column| names::column(form, number, column)));
    let mut code = open(&atom.relation, atom.span, &stored(form, number), &columns);
    for (place, (term, column)) in atom.terms.iter().zip(columns).enumerate() {
        code.extend(match term {
            &Argument::Plain(Term::Attribute(attribute, span)) => {
                let (check, own, column) =
                    (helper_at("has_column", span), type_of(attribute), blamed(column, span));
                quote_spanned!(at(span)=> #check(#own, #column);)
            }
            Argument::Plain(Term::Value(value)) => {
                let (name, code_of) =
                    (constant(form, number, place), function_at("constant", value.span()));
                quote_spanned!(at(value.span())=> let #name = #code_of(#column, &(#value));)
            }
            Argument::Wildcard | Argument::Computed(_) => continue,
        });
    }
    code
}

/// Holds an atom without `as` to the query's semiring, or to being a `Set`.
fn annotations(query: &Query, form: usize, number: usize, atom: &Atom<Argument>) -> TokenStream {
    let (stored, span) = (blamed(stored(form, number), atom.span), atom.span);
    if atom.negated {
        quote!()
    } else if is_quantified(query, &atom.attributes()) {
        let check = function_at("require_set", span);
        quote_spanned!(at(span)=> let #stored = #check(#stored);)
    } else {
        over(&local("semiring"), &stored, span)
    }
}

fn over(semiring: &Ident, stored: &Ident, span: Span) -> TokenStream {
    let [annotated, agrees] =
        ["require_annotations", "require_semiring"].map(|name| function_at(name, span));
    let stored = blamed(stored.clone(), span);
    quote_spanned! {at(span)=>
        let #stored = #annotated(#stored);
        let #stored = #agrees(#semiring, #stored);
    }
}
