//! Emits the nests of index loops. Each first offers its work to the dense kernels, if there is enough.

use super::function::operators;
use crate::check::Query;
use crate::loops::indexed::{Factor, IndexPlan, MOST_AXES, Nest};
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// With no more terms than this, a nest takes less time than choosing a kernel.
const FEW_TERMS: usize = 256;

pub fn length(attribute: Attribute) -> Ident {
    format_ident!("length{attribute}")
}

fn counter(attribute: Attribute) -> Ident {
    format_ident!("at{attribute}")
}

pub fn view(factor: Factor) -> Ident {
    match factor {
        Factor::Input(number) => format_ident!("view{number}"),
        Factor::Message(number) => format_ident!("message{number}"),
    }
}

/// The number of combinations of the attributes' indices.
pub fn cells<'a>(attributes: impl IntoIterator<Item = &'a Attribute>) -> TokenStream {
    let lengths = attributes.into_iter().copied().map(length);
    quote!(1_usize #(.saturating_mul(#lengths))*)
}

/// Statements that fill each message, and then `result`.
pub fn run(query: &Query, plan: &IndexPlan<'_>, has_array: &TokenStream) -> TokenStream {
    let (last, messages) = plan.nests.split_last().expect("a plan has a result");
    let sizes = Vec::from_iter(messages.iter().map(|nest| cells(&nest.kept)));
    let mut code = TokenStream::from_iter((!messages.is_empty()).then(|| {
        quote! {
            let (mut few, mut many) = (None, None);
            let mut room = Room::<K>::new(&mut few, &mut many, 0_usize #(.saturating_add(#sizes))*)?;
        }
    }));
    for ((number, nest), size) in messages.iter().enumerate().zip(&sizes) {
        let (own, axes) = (view(Factor::Message(number)), &nest.kept);
        let strides = (0..axes.len()).map(|place| cells(&axes[place + 1..]));
        let loops = fill(query, plan, nest, &own, has_array);
        code.extend(quote! {
            let mut #own = room.take(#size)?;
            #(#own.along(#strides, #axes, 0);)*
            #loops
            let #own = #own.finish();
        });
    }
    code.extend(fill(query, plan, last, &format_ident!("result"), has_array));
    code
}

/// An expression that adds the terms within `limits` to `result`. Other queries than a single sum
/// would have to know which cells have no term.
pub fn clipped(plan: &IndexPlan<'_>, limits: &TokenStream) -> Option<TokenStream> {
    let [nest @ Nest { operator: Operator::Sum, .. }] = &plan.nests[..] else { return None };
    let (kept, count, operands) = (nest.kept.len(), nest.factors.len(), operands(nest));
    (nest.scales.is_empty() && !has_union(plan, nest))
        .then(|| quote!(contract_within::<K, #kept, #count>(#limits, #operands, result)))
}

fn has_union(plan: &IndexPlan<'_>, nest: &Nest) -> bool {
    nest.factors.iter().chain(&nest.scales).any(|&factor| plan.added(factor).next().is_some())
}

/// The lengths and the factors, as the runtime takes them.
fn operands(nest: &Nest) -> TokenStream {
    let lengths = (0..=MOST_AXES).map(|axis| {
        let (is_own, length) =
            (nest.kept.contains(&axis) || nest.summed.contains(&axis), length(axis));
        if is_own { quote!(#length) } else { quote!(1) }
    });
    let factors = nest.factors.iter().copied().map(view);
    quote!([#(#lengths),*], [#(#factors),*])
}

fn fill(
    query: &Query,
    plan: &IndexPlan<'_>,
    nest: &Nest,
    out: &Ident,
    has_array: &TokenStream,
) -> TokenStream {
    let operator = match operators(query).iter().position(|step| step.operator == nest.operator) {
        None => quote!(PhantomData::<Sum>),
        Some(number) => format_ident!("operator{number}").into_token_stream(),
    };
    let cell = |factor: Factor| {
        let (view, attributes) = (view(factor), plan.attributes(factor));
        let steps = steps(&view, &attributes);
        quote!(#view.get(#steps))
    };
    let read = |&factor: &Factor| {
        plan.added(factor)
            .map(cell)
            .fold(cell(factor), |sum, cell| quote!(&add_cells(#sum, #cell)?))
    };
    // The kernels and the blocks only multiply.
    let has_union = has_union(plan, nest);
    let mut factors = nest.factors.iter().map(read);
    let first = factors.next().map_or(quote!(K::one()), |first| quote!(K::clone(#first)));
    let mut value = quote!(#first #(.times(#factors)?)*);
    if !nest.summed.is_empty() {
        let (terms, loops) = (cells(&nest.summed), each(&nest.summed, quote!(total.add(#value)?;)));
        value = quote!({ let mut total = Running::new(#operator, #terms); #loops total.finish()? });
    }
    let (own, scales) = (steps(out, &nest.kept), nest.scales.iter().map(read));
    let body = quote! {
        let steps = #own;
        let cell = #out.get_mut(steps);
        let total = if is_done { K::clone(cell) } else { #value };
        *cell = total #(.times(#scales)?)*;
    };
    let loops = match nest.kept.split_last() {
        Some((&last, outer))
            if !(nest.summed.is_empty() || nest.factors.is_empty() || has_union) =>
        {
            let (at, end) = (counter(last), length(last));
            let blocks = fill_blocks(plan, nest, last, out, &operator);
            each(outer, quote!(#blocks for #at in 4 * blocks..#end { #body }))
        }
        _ => each(&nest.kept, body),
    };
    let loops = if nest.scales.is_empty() { quote!(if !is_done { #loops }) } else { loops };
    let (kept, count, operands) = (nest.kept.len(), nest.factors.len(), operands(nest));
    let terms = cells(nest.kept.iter().chain(&nest.summed));
    quote! {
        let is_done = if const { !#has_union } && #has_array {
            #terms > #FEW_TERMS && contract::<K, _, #kept, #count>(#operator, #operands, #out.reborrow(), Write::Replace)?
        } else {
            false
        };
        #loops
    }
}

/// Statements that fill the first cells along `axis` in so many `blocks` of four.
fn fill_blocks(
    plan: &IndexPlan<'_>,
    nest: &Nest,
    axis: Attribute,
    out: &Ident,
    operator: &TokenStream,
) -> TokenStream {
    let read = |&factor: &Factor| {
        let (view, attributes) = (view(factor), plan.attributes(factor));
        let steps = steps(&view, &attributes);
        quote!(Abreast::read(&#view, #steps, #axis))
    };
    let (mut factors, scales) = (nest.factors.iter().map(read), nest.scales.iter().map(read));
    let first = factors.next();
    let sum = each(&nest.summed, quote!(totals.add(#first #(.times(#factors)?)*)?;));
    let (at, end, terms) = (counter(axis), length(axis), cells(&nest.summed));
    let own = steps(out, &nest.kept);
    quote! {
        let blocks = if const { goes_abreast::<K>() } && !is_done {
            let blocks = count_blocks::<K, _>(#operator, #end, #terms);
            for block in 0..blocks {
                let (#at, mut totals) = (4 * block, Abreast::new(#operator));
                #sum
                let steps = #own;
                totals.finish()? #(.times(#scales)?)*.write(&mut #out, steps, #axis);
            }
            blocks
        } else {
            0
        };
    }
}

/// How far the counters of these attributes move in a view.
fn steps(view: &Ident, attributes: &[Attribute]) -> TokenStream {
    let counters = attributes.iter().copied().map(counter);
    quote!(0_usize #(.wrapping_add(#view.steps(#attributes, #counters)))*)
}

fn each(attributes: &[Attribute], body: TokenStream) -> TokenStream {
    attributes.iter().rev().fold(body, |body, &attribute| {
        let (counter, length) = (counter(attribute), length(attribute));
        quote!(for #counter in 0..#length { #body })
    })
}
