//! Emits the function that runs index loops: it checks the data, lays out the views, and runs the
//! nests. It gives `None` wherever the query has to run on tries.

use super::nests::{self, length, view};
use crate::check::{Query, Step};
use crate::loops::indexed::{Factor, Index, IndexPlan, Input};
use crate::sorting::Arrange;
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// Relations have tries, over which the vector kernels are faster from about this many terms on.
const FEW_TERMS: usize = 192;
/// From this many on, a query with `#[parallel]` runs on tries, where threads share the work.
const MANY_TERMS: usize = 1 << 18;

/// The first step of each operator other than `sum`.
pub fn operators(query: &Query) -> Vec<&Step> {
    let mut steps =
        Vec::from_iter(query.ordering.iter().filter(|step| step.operator != Operator::Sum));
    steps.arrange_by_key(|step| step.operator);
    steps.dedup_by_key(|step| step.operator);
    steps
}

fn span(attribute: Attribute) -> Ident {
    format_ident!("span{attribute}")
}

fn array(input: usize) -> Ident {
    format_ident!("array{input}")
}

pub fn define(query: &Query, plan: &IndexPlan<'_>) -> TokenStream {
    let (mut generics, mut parameters) = (Vec::new(), Vec::new());
    for number in 0..operators(query).len() {
        let (kind, marker) = (format_ident!("O{number}"), format_ident!("operator{number}"));
        generics.push(quote!(#kind: Operator<K>));
        parameters.push(quote!(#marker: PhantomData<#kind>));
    }
    let kinds = Vec::from_iter((0..plan.inputs.len()).map(|number| format_ident!("A{number}")));
    let mut body = TokenStream::new();
    for ((number, input), kind) in plan.inputs.iter().enumerate().zip(&kinds) {
        let (atom, array, arity) =
            (format_ident!("atom{number}"), array(number), input.indices.len());
        generics.push(quote!(#kind: Atom<#arity, Value: 'static> + ?Sized));
        parameters.push(quote!(#atom: &#kind));
        for (column, index) in input.indices.iter().enumerate() {
            let term = format_ident!("term{number}_{column}");
            parameters.push(match index {
                Index::Attribute(_) => continue,
                Index::Constant(_) => quote!(#term: Option<usize>),
                Index::Computed(_) => quote!(#term: Option<Affine>),
            });
        }
        body.extend(quote!(let #array = cells::<K, #kind, #arity>(#atom)?;));
    }
    let ranged = (0..plan.ranges.len()).filter(|&attribute| plan.ranges[attribute].is_some());
    parameters.extend(ranged.map(span).map(|span| quote!(#span: Option<Span>)));
    body.extend((0..query.attributes.len()).map(|attribute| bind_span(plan, attribute)));

    let has_array = quote!(const { #(#kinds::IS_ARRAY)||* });
    let terms = plan.nests.iter().map(|nest| nests::cells(nest.kept.iter().chain(&nest.summed)));
    body.extend(quote! {
        let terms = 0_usize #(.saturating_add(#terms))*;
        if !#has_array && terms > #FEW_TERMS { return None; }
    });
    let mut limits = Vec::new();
    body.extend(quote!(let has_rows = true;));
    body.extend(plan.inputs.iter().enumerate().map(|it| bind_view(plan, it, &mut limits)));
    if query.options.parallel.is_some() && limits.is_empty() {
        body.extend(quote!(if terms > #MANY_TERMS { return None; }));
    }
    body.extend(check_annotations(query, plan));
    let columns = query.columns.as_deref().unwrap_or_default();
    body.extend(bind_result(columns));
    // Answered here, so that arrays of fixed sizes leave no way to the tries and can stay in registers.
    body.extend(quote! {
        if !has_rows {
            if const { P::HAS_ZEROS #(&& #kinds::IS_ARRAY)* } { result.clear(); return Some(()); }
            return None;
        }
    });
    if !limits.is_empty() {
        let (holds, kinds) = (limits.iter().map(|it| &it.0), limits.iter().map(|it| &kinds[it.1]));
        let clipped = nests::clipped(plan, &quote!(&[#(#holds),*])).map(|sum| {
            // A relation's keys may be of a type in which the index wraps around.
            quote!(if const { P::HAS_ZEROS #(&& #kinds::IS_ARRAY)* } { result.clear(); return #sum; })
        });
        let limits = limits.iter().map(|it| &it.0);
        body.extend(quote!(if !(#(#limits.always_holds)&&*) { #clipped return None; }));
    }
    body.extend(nests::run(query, plan, &has_array));
    let columns = columns.len();
    quote! {
        #[inline(always)]
        pub fn run<K: Semiring, #(#generics,)* P: Output<#columns, Value = K> + ?Sized>(
            semiring: PhantomData<K>, #(#parameters,)* output: &mut P, has_loops: &mut bool,
        ) -> Option<()> {
            if const { #(suits::<#kinds::Value>())&&* } { *has_loops = true; #body Some(()) } else { None }
        }
    }
}

fn bind_span(plan: &IndexPlan<'_>, attribute: Attribute) -> TokenStream {
    let mut lengths = Vec::new();
    for (number, input) in plan.inputs.iter().enumerate() {
        let is_own =
            |&at: &usize| matches!(input.indices[at], Index::Attribute(own) if own == attribute);
        let array = array(number);
        lengths.extend((0..input.indices.len()).filter(is_own).map(|at| quote!(#array.shape[#at])));
    }
    let (span, length) = (span(attribute), length(attribute));
    let value = match lengths.split_first() {
        None => quote!(#span?),
        Some((first, others)) => {
            let are_equal = quote!(true #(&& #first == #others)*);
            match plan.ranges[attribute] {
                None => quote!(Span::whole(#first, #are_equal)?),
                Some(_) => {
                    let may_clip = !plan.may_outreach(attribute);
                    quote!(#span?.within(#first #(.min(#others))*, #may_clip && #are_equal)?)
                }
            }
        }
    };
    quote!(let #span = #value; let #length = #span.length;)
}

fn all_spans(plan: &IndexPlan<'_>) -> TokenStream {
    let spans = (0..plan.ranges.len()).map(span);
    quote!(&[#(#spans),*])
}

/// Adds the name of each computed index's `Limit`, with the input's number, to `limits`.
fn bind_view(
    plan: &IndexPlan<'_>,
    (number, input): (usize, &Input<'_>),
    limits: &mut Vec<(Ident, usize)>,
) -> TokenStream {
    let (view, array) = (view(Factor::Input(number)), array(number));
    let mut code = quote!(let mut #view = View::new(#array.cells, #array.start););
    for (column, index) in input.indices.iter().enumerate() {
        let (stride, length) = (quote!(#array.strides[#column]), quote!(#array.shape[#column]));
        let term = format_ident!("term{number}_{column}");
        code.extend(match *index {
            Index::Attribute(axis) => {
                let span = span(axis);
                quote!(#view.along(#stride, #axis, #span.start);)
            }
            Index::Constant(_) => {
                quote!(let has_rows = has_rows & #view.fix(#stride, #length, #term?);)
            }
            Index::Computed(_) => {
                let spans = all_spans(plan);
                limits.push((term.clone(), number));
                quote!(let #term = #view.shift(#stride, #length, #term?, #spans)?;)
            }
        });
    }
    code
}

/// The loops over tries decide what a NaN or a negative value means.
fn check_annotations(query: &Query, plan: &IndexPlan<'_>) -> TokenStream {
    let has = |wanted: &[Operator]| query.ordering.iter().any(|it| wanted.contains(&it.operator));
    let (compares, sums) = (has(&[Operator::Max, Operator::Min]), has(&[Operator::Sum]));
    let (distributes, spans) = (compares && plan.inputs.len() > 1, all_spans(plan));
    let tests = plan.inputs.iter().enumerate().map(|(number, input)| {
        let (atom, view) = (format_ident!("atom{number}"), view(Factor::Input(number)));
        let arity = input.indices.len();
        quote!(is_sound::<K, _, #arity>(#atom, &#view, #spans, #distributes))
    });
    quote!(if inspects(semiring, #compares, #sums) && !(#(#tests)&&*) { return None; })
}

/// An output without zeros cannot leave out the indices before a span.
fn bind_result(columns: &[Attribute]) -> TokenStream {
    let (spans, places) =
        (Vec::from_iter(columns.iter().copied().map(span)), Vec::from_iter(0..columns.len()));
    if columns.is_empty() {
        return quote!(let mut result = View::new(output.cells([])?.cells, 0););
    }
    quote! {
        if !P::HAS_ZEROS && (#(#spans.start > 0)||*) { return None; }
        let Array { cells, start, shape, strides } = output.cells([#(#spans.end()),*])?;
        if #(#spans.end() > shape[#places])||* { return None; }
        let mut result = View::new(cells, start);
        if #(#spans.length < shape[#places])||* { result.clear(); }
        #(result.along(strides[#places], #columns, #spans.start);)*
    }
}
