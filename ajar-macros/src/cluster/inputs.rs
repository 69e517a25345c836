//! Evaluates the caller's expressions, once and in order, and starts the run with their checks.

use super::local;
use crate::algebra::{Contraction, Demands};
use crate::check::{Atom, Item, Query, Term, operator_name};
use crate::syntax::tokens::name;
use ajar_plan::{Attribute, Operator};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::spanned::Spanned;

/// The table of an atom or domain. Atoms that read one relation alike share it.
pub fn table(query: &Query, item: usize) -> Ident {
    match &query.items[item] {
        Item::Atom(atom) if atom.negated => local(format_args!("keys{}", atom.source)),
        Item::Atom(atom) => local(format_args!("share{}", atom.source)),
        _ => local(format_args!("domain{item}")),
    }
}

pub fn constant(item: usize, column: usize) -> Ident {
    local(format_args!("constant{item}_{column}"))
}

pub fn size(attribute: Attribute) -> Ident {
    local(format_args!("size{attribute}"))
}

/// `name`, placed so that errors about it point at the caller's tokens.
pub fn blamed(mut name: Ident, user: Span) -> Ident {
    name.set_span(name.span().located_at(user));
    name
}

pub struct Inputs<'a> {
    runtime: &'a TokenStream,
    query: &'a Query,
    /// The caller's expressions with their names. One `match` holds all their temporaries.
    pub operands: Vec<(Ident, TokenStream)>,
    /// The names of the tables.
    pub tables: Vec<Ident>,
    /// Statements for before the run exists, before it starts, and after that.
    opening: TokenStream,
    comparing: TokenStream,
    checking: TokenStream,
    /// For each positive atom, an expression that says whether it has annotations.
    annotated: Vec<TokenStream>,
}

impl<'a> Inputs<'a> {
    pub fn new(runtime: &'a TokenStream, query: &'a Query, worker: &TokenStream) -> Self {
        let mut operands = vec![(local("worker"), quote!(#runtime::borrow(#worker)))];
        operands.extend(query.options.max_memory.iter().map(|it| (local("memory"), quote!(#it))));
        let (tables, opening, comparing, checking, annotated) = Default::default();
        let mut inputs =
            Self { runtime, query, operands, tables, opening, comparing, checking, annotated };
        for (index, item) in query.items.iter().enumerate() {
            match item {
                Item::Atom(atom) => inputs.atom(index, atom),
                Item::Domain { attribute, values } => inputs.domain(index, *attribute, values),
                _ => {}
            }
        }
        inputs
    }

    /// Statements that bind the semiring, the run and all tables. They may use `?`.
    pub fn start(&self, text: &str, plan: &str) -> TokenStream {
        let Self { runtime, opening, comparing, checking, .. } = self;
        let (semiring, run, worker) = (local("semiring"), local("run"), local("worker"));
        let over = self.query.options.over.as_ref().map_or(quote!(_), |over| quote!(#over));
        let rules = self.rules();
        quote! {
            let #semiring = #runtime::PhantomData::<#over>;
            #opening
            let mut #run = #runtime::Run::new(#worker, #semiring, #rules, #plan);
            #comparing
            #run.start(#text)?;
            #checking
        }
    }

    fn operand(&mut self, expression: TokenStream, span: Span) -> Ident {
        let name = local(format_args!("operand{}", self.operands.len()));
        self.operands.push((name.clone(), expression));
        blamed(name, span)
    }

    fn operator(&self, attribute: Attribute) -> Option<Operator> {
        let step = self.query.ordering.iter().find(|step| step.attribute == attribute);
        step.map(|step| step.operator)
    }

    fn atom(&mut self, index: usize, atom: &Atom) {
        let (runtime, run, semiring) = (self.runtime, local("run"), local("semiring"));
        let (table, relation) = (blamed(table(self.query, index), atom.span), &atom.relation);
        let span = table.span();
        let source = self.operand(quote_spanned!(span=> &(#relation)), atom.span);
        let is_quantified = self.query.items[index].attributes().into_iter().any(|attribute| {
            matches!(self.operator(attribute), Some(Operator::Exists | Operator::Forall))
        });
        self.opening.extend(match is_quantified {
            true => quote_spanned!(span=> #runtime::require_set(#source);),
            false => quote!(let _ = #source;),
        });
        if !self.tables.contains(&table) {
            self.tables.push(table.clone());
            let open = if atom.negated { quote!(keys) } else { quote!(share) };
            self.opening.extend(quote_spanned!(span=> let #table = #runtime::#open(#source);));
            self.comparing.extend(quote!(#run.same_type(&#table);));
            let (arity, place) = (atom.terms.len(), format!("relation `{}`", atom.name));
            if !atom.negated {
                self.checking.extend(
                    quote_spanned!(span=> #run.inspect(#semiring, &#table, #arity, #place)?;),
                );
            }
        }
        if !atom.negated {
            self.annotated.push(quote_spanned!(span=> #runtime::annotated(#semiring, &#table)));
        }
        for (column, term) in atom.terms.iter().enumerate() {
            let Term::Value(value) = term else { continue };
            let (key, own) = (constant(index, column), local("column"));
            let term = self.operand(quote_spanned!(span=> &(#value)), value.span());
            let pattern =
                (0..atom.terms.len()).map(|at| if at == column { quote!(#own) } else { quote!(_) });
            self.opening.extend(quote_spanned!(span=>
                let #key = #runtime::constant(&#table, |(#(#pattern,)*)| #own, #term);
            ));
            self.comparing.extend(quote!(#run.same_value(&#key);));
        }
    }

    fn domain(&mut self, index: usize, attribute: Attribute, values: &syn::Expr) {
        let (runtime, run, table) = (self.runtime, local("run"), table(self.query, index));
        let values = self.operand(quote!(#runtime::domain(#values)), values.span());
        self.comparing.extend(quote!(#run.same_value(&#values);));
        if let Some(operator @ (Operator::Product | Operator::Forall)) = self.operator(attribute) {
            let named = name(&self.query.attributes[attribute]);
            let (size, step) =
                (size(attribute), format!("{} {named}", operator_name(operator, &[])));
            self.checking.extend(quote!(let #size = #run.size(&#values, #step)?;));
        }
        self.checking.extend(quote!(let #table = #run.spread(#values);));
        self.tables.push(table);
    }

    fn rules(&self) -> TokenStream {
        let Demands { compares, sums, distributes_from } =
            Demands::of(&Contraction::of(self.query));
        let (runtime, annotated) = (self.runtime, &self.annotated);
        quote!(#runtime::Rules::new(#compares, #sums, #distributes_from, &[#(#annotated),*]))
    }
}
