//! Emits the check that arrays agree on the length of each attribute.

use super::operands::{Operands, source, values};
use super::{helper_at, name};
use crate::check::{Argument, Form, Item, Query, Term};
use crate::emit::names::{at, local};
use crate::syntax::tokens;
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::{quote, quote_spanned};
use syn::Expr;
use syn::spanned::Spanned;

/// Statements to put before the query, and an expression for its checked `outcome`. The query's
/// domains are made to note their values.
pub fn check(
    query: &mut Query,
    operands: &Operands,
    outcome: &Ident,
) -> (TokenStream, TokenStream) {
    let (runtime, items) = (local("runtime"), query.items.len());
    let shared = shared_columns(query, operands);
    let (mut statements, mut reaches) = (TokenStream::new(), Vec::new());
    let of_items = query.items.iter_mut().enumerate().filter_map(|(edge, item)| match item {
        Item::Domain { attribute, values } => Some((edge, *attribute, values)),
        _ => None,
    });
    let of_forms = (items..).zip(&mut query.forms).filter_map(|(edge, form)| match form {
        Form::Values { attribute, values } => Some((edge, *attribute, values)),
        _ => None,
    });
    for (edge, attribute, written) in of_items.chain(of_forms) {
        let Some(number) = shared.iter().position(|it| it.0 == attribute) else { continue };
        let (reach, own, span) = (name(format_args!("reach{edge}")), values(edge), written.span());
        if operands.list.iter().any(|(name, _)| *name == own) {
            statements.extend(quote! {
                let #reach = #runtime::arrays::Reach::of(#runtime::arrays::Span::of_range(&#own));
            });
        } else {
            statements.extend(quote!(let #reach = #runtime::arrays::Reach::of(#runtime::None);));
            let note = helper_at("Reach", span);
            *written = Expr::Verbatim(quote_spanned!(at(span)=> #note::note(#written, &#reach)));
        }
        reaches.push(quote!((#number, &#reach)));
    }
    let attributes = shared.iter().map(|(attribute, uses)| {
        let (name, uses) = (tokens::name(&query.attributes[*attribute]), uses.iter());
        let uses = uses.map(|(relation, column)| quote!((#relation, #column)));
        quote!((#name, &[#(#uses),*]))
    });
    let (sources, names) =
        ((0..operands.relations.len()).map(source), operands.relations.iter().map(|it| &it.name));
    let checked = quote! {
        #runtime::arrays::check_shapes(
            [#(#runtime::arrays::shape(&#sources)),*],
            &(&[#(#names),*], &[#(#attributes),*]),
            &[#(#reaches),*],
            #outcome,
        )
    };
    (statements, checked)
}

/// The attributes that stand alone in several columns, each with those relations and columns. Atoms
/// with `!` or `or` do not count.
fn shared_columns(query: &Query, operands: &Operands) -> Vec<(Attribute, Vec<(usize, usize)>)> {
    let mut uses = vec![Vec::new(); query.attributes.len()];
    let mut note = |atom: (usize, usize), column: usize, term: &Term| {
        let own = (operands.numbers[&atom], column);
        if let Term::Attribute(attribute, _) = *term
            && !uses[attribute].contains(&own)
        {
            uses[attribute].push(own);
        }
    };
    for (edge, item) in query.items.iter().enumerate() {
        if let Item::Atom(atom) = item
            && !atom.negated
        {
            atom.terms.iter().enumerate().for_each(|(column, term)| note((edge, 0), column, term));
        }
    }
    for (edge, form) in (query.items.len()..).zip(&query.forms) {
        let Some(atoms) = form.atoms().filter(|atoms| atoms.default.is_none()) else { continue };
        for (member, atom) in atoms.members.iter().enumerate().filter(|(_, atom)| !atom.negated) {
            for (column, argument) in atom.terms.iter().enumerate() {
                let Argument::Plain(term) = argument else { continue };
                note((edge, member), column, term);
            }
        }
    }
    uses.into_iter().enumerate().filter(|(_, uses)| uses.len() > 1).collect()
}
