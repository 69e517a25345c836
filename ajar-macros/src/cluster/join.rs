//! Writes what a step does in one cell, as a query over the rows that the cell receives.

use super::emit::{Semiring, size};
use super::part::{Part, value_name};
use super::reads::Reads;
use super::step::{Input, Role, Source, Step, Work};
use super::{blamed, in_cell, local};
use crate::check::{Argument, Atom, Atoms, Computed, Form, Item, Term, operator_name};
use crate::derive::names;
use ajar_plan::{Attribute, Factor, Operator};
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;

pub struct Join<'a> {
    pub runtime: &'a TokenStream,
    pub part: &'a Part,
    pub semiring: &'a Semiring,
    pub step: &'a Step,
    pub reads: &'a Reads,
}

fn powers(attributes: &[Attribute]) -> TokenStream {
    let sizes = attributes.iter().map(|&attribute| size(attribute));
    quote!(&[#(#sizes),*])
}

/// The rows that the cell received of a table.
fn received(place: usize) -> Ident {
    local(format_args!("input{place}"))
}

impl Join<'_> {
    /// How the step's partial results are merged.
    pub fn merge(&self) -> TokenStream {
        let (runtime, semiring) = (self.runtime, &self.semiring.messages);
        let operator = match self.step.work {
            Work::Add(Operator::Max, _) => quote!(#runtime::Max),
            Work::Add(Operator::Min, _) => quote!(#runtime::Min),
            Work::Add(operator @ Operator::Custom(_), _) => self.operator(operator),
            _ => return quote!(#runtime::adding()),
        };
        quote!(#runtime::merging::<#operator, _>(#semiring))
    }

    pub fn closure(&self) -> TokenStream {
        let (step, inbox, cell) = (self.step, local("inbox"), local("cell"));
        let receipts = self.reads.tables.iter().enumerate().map(|(place, (table, _))| {
            let rows = blamed(received(place), table.span());
            quote!(let #rows = #inbox.receive(#place, &#table)?;)
        });
        let mut rows = match (&step.work, step.sole_input()) {
            (&Work::Complete(_, attribute), _) => {
                let (tallies, size) = (received(0), size(attribute));
                quote!(#cell.complete(&#tallies, #size))
            }
            (_, Some(only)) => {
                let rows = self.annotated(only, 0);
                quote!(#cell.merged(#rows))
            }
            _ => self.local_query(),
        };
        if step.is_quantifier() && !matches!(step.work, Work::Tally(..)) {
            rows = quote!(#cell.present(#rows));
        }
        quote!(&|#inbox| { #(#receipts)* let #cell = #inbox.cell(); #rows })
    }

    fn operator(&self, operator: Operator) -> TokenStream {
        let (runtime, query) = (self.runtime, &self.part.query);
        if let Operator::Custom(number) = operator {
            let path = &query.custom_operators[number];
            return quote!(#runtime::Lifted::<#path>);
        }
        let written = query.ordering.iter().find(|step| step.operator == operator);
        let span = written.map_or_else(Span::call_site, |step| step.span);
        let word = Ident::new(&operator_name(operator, &[]), span);
        quote!(#word)
    }

    fn local_query(&self) -> TokenStream {
        let Self { runtime, part, step, reads, .. } = self;
        let (mut code, mut items) = (TokenStream::new(), Vec::new());
        for (index, (input, &place)) in step.inputs.iter().zip(&reads.of_inputs).enumerate() {
            items.push(self.atom(index, input, place, &mut code));
        }
        // A term can use only the names of earlier atoms, and those for rows were added last.
        let is_plain = |&&form: &&usize| {
            part.query.forms[form]
                .atoms()
                .is_some_and(|it| it.members.iter().all(|it| it.plain().is_some()))
        };
        let (plain, others): (Vec<_>, Vec<_>) = step.forms.iter().partition(is_plain);
        items.extend(plain.into_iter().chain(others).map(|&form| match &part.query.forms[form] {
            Form::Let { attribute, value } => part.definition(*attribute, value),
            Form::Atoms(atoms) => self.lookup(form, atoms, &mut code),
            Form::Rows { .. } | Form::Values { .. } => unreachable!("these have become tables"),
        }));
        items.extend(step.computed.iter().map(|factor| self.computed(factor)));
        let (ordering, collect) = match &step.work {
            Work::Add(operator, own) => {
                let (operator, own) = (self.operator(*operator), part.names(own));
                (quote!(#operator #own :), quote!(rows))
            }
            Work::Tally(_, own) => {
                let own = part.names(&[*own]);
                (quote!(sum #own :), quote!(tallies))
            }
            Work::Join | Work::Complete(..) => (quote!(), quote!(rows)),
        };
        let (cell, head, room) = (local("cell"), part.names(&step.columns), local("room"));
        let semiring =
            if step.is_quantifier() { &quote!(#runtime::TRUTH) } else { &self.semiring.messages };
        let query = |tested: &[usize]| {
            let names = tested
                .iter()
                .map(|&axis| part.names(&[step.axes.as_deref().unwrap_or_default()[axis]]));
            let query =
                quote!((#head) = #ordering #(#items),* #(, if #cell.owns(#tested, &#names))*);
            let outcome = in_cell(runtime, &part.query, &room, &query);
            quote!(#cell.#collect(#semiring, #outcome))
        };
        // A test on an inner attribute keeps the kernels from its loop, so it is left out if it can be.
        let outcome = match &reads.tested_axes(step)[..] {
            all @ [leading, others @ ..] if !others.is_empty() => {
                let (general, quick) = (query(all), query(&[*leading]));
                quote!(if #cell.is_cut(&[#(#others),*]) { #general } else { #quick })
            }
            tested => query(tested),
        };
        quote!({ let #room = #cell.room; #code #outcome })
    }

    /// An input as a `Relation` in the semiring of the messages.
    fn annotated(&self, input: &Input, place: usize) -> TokenStream {
        let (cell, table, rows) = (local("cell"), &self.reads.tables[place].0, received(place));
        let Semiring { inputs, messages, has_extremes } = self.semiring;
        match input.source {
            Source::Item(_) if *has_extremes => {
                quote!(#cell.with_extremes(&#cell.annotated(#inputs, &#table, &#rows)))
            }
            _ => quote!(#cell.annotated(#messages, &#table, &#rows)),
        }
    }

    /// The items that read an input. Adds the statements that they need to `code`.
    fn atom(
        &self,
        index: usize,
        input: &Input,
        place: usize,
        code: &mut TokenStream,
    ) -> TokenStream {
        let (cell, table, rows) = (local("cell"), &self.reads.tables[place].0, received(place));
        let span = match input.source {
            Source::Item(item) => self.part.query.items[item].span(),
            _ => Span::call_site(),
        };
        let (name, terms) =
            (blamed(local(format_args!("read{index}")), span), self.part.names(&input.columns));
        let (rows, annotated) = (blamed(rows, span), self.annotated(input, place));
        let relation = match (&input.role, &self.step.work) {
            (Role::Negated, _) => return quote!(!#rows(#terms)),
            (Role::Filter, _) => quote!(#cell.keys(&#table, &#rows)),
            _ if self.step.is_quantifier() => return quote!(#rows(#terms)),
            (Role::Factor(raised), Work::Tally(..)) => {
                let powers = powers(raised);
                quote!(#cell.tallied(&#annotated, #powers))
            }
            (Role::Factor(raised), _) if !raised.is_empty() => {
                let (values, powers) = (local(format_args!("values{index}")), powers(raised));
                let row = input.columns.iter().map(|&column| self.part.names(&[column]));
                code.extend(quote!(let #values = #annotated; let #name = #values.keys();));
                return quote!(#name(#terms), weight #cell.raised(&#values, &(#(#row,)*), #powers));
            }
            _ if self.semiring.has_extremes => annotated,
            _ => return quote!(#rows(#terms)),
        };
        code.extend(quote!(let #name = #relation;));
        quote!(#name(#terms))
    }

    /// A union, or an atom with `or`, `as` or a computed term. If it is a factor, it gets a name for
    /// the `weight` that stands for it.
    fn lookup(&self, form: usize, atoms: &Atoms, code: &mut TokenStream) -> TokenStream {
        let (runtime, cell, semiring) = (self.runtime, local("cell"), &self.semiring.inputs);
        let is_its_weight = |item: &Item| matches!(item, Item::Weight(it) if it.names.first().is_some_and(|it| it.1 == value_name(form)));
        let is_factor = self.part.query.items.iter().any(is_its_weight);
        let member = |(number, atom): (usize, &Atom<Argument>)| {
            let table = atom.table().expect("it has been opened");
            let mut rows =
                blamed(received(self.reads.place(&table).expect("it is read")), atom.span);
            if is_factor {
                let name = blamed(local(format_args!("member{form}_{number}")), atom.span);
                code.extend(quote!(let #name = #cell.annotated(#semiring, &#table, &#rows);));
                rows = name;
            }
            let terms = atom.terms.iter().map(|term| match term {
                Argument::Plain(Term::Attribute(attribute, _)) => self.part.names(&[*attribute]),
                Argument::Plain(Term::Value(value)) => quote!({ #value }),
                Argument::Computed(Computed { expression, .. }) => {
                    quote!(#expression)
                }
                Argument::Wildcard => quote!(_),
            });
            let not = atom.negated.then(|| quote!(!));
            quote!(#not #rows(#(#terms),*))
        };
        let members = Vec::from_iter(atoms.members.iter().enumerate().map(member));
        let default = atoms.default.as_ref().map(|_| {
            let given = names::given(form);
            let value = quote!(#runtime::Clone::clone(&#given));
            if is_factor { quote!(or #runtime::Trusted(#value)) } else { quote!(or #value) }
        });
        let name =
            atoms.name.clone().or(is_factor.then(|| value_name(form))).map(|it| quote!(as #it));
        quote!(#(#members)+* #default #name)
    }

    fn computed(&self, factor: &Factor) -> TokenStream {
        let Item::Weight(computed) = &self.part.query.items[factor.index] else {
            return self.part.condition(factor.index);
        };
        let (runtime, cell, semiring) = (self.runtime, local("cell"), &self.semiring.messages);
        let (value, powers) = (&computed.expression, powers(&factor.powers));
        let value = match self.semiring.has_extremes {
            true => quote!(#runtime::with_extremes(#semiring, || #value)),
            false => quote!(#runtime::attempt(|| #value)),
        };
        let method = match self.step.work {
            Work::Tally(..) => quote!(tallied_weight),
            _ => quote!(weight),
        };
        quote!(weight #cell.#method(#semiring, #value, #powers))
    }
}
