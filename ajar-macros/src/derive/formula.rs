//! The caller's expressions become closures over keys, each declared once. A **formula** is code
//! that calls them, and that works wherever the keys of its attributes are in scope.

use super::hoist::as_range;
use super::names;
use crate::check::conditions::is_simple;
use crate::check::{Argument, Comparator, Comparison, Computed, Form, Item, Query};
use crate::planning::item_text;
use ajar_plan::Attribute;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::{Expr, RangeLimits};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Function {
    /// A part of a filter's chain.
    Condition {
        item: usize,
        part: usize,
    },
    Weight {
        item: usize,
    },
    /// It gives `None` where a name from `as` has no row.
    Let {
        form: usize,
    },
    /// The annotation of a form's atoms, if they have the row.
    Lookup {
        form: usize,
    },
    /// The code that a computed term has in its column.
    Term {
        form: usize,
        member: usize,
        column: usize,
    },
    Side(Side, Reading),
}

/// The left (0) or right side of a comparison in a filter's chain.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Side {
    pub item: usize,
    pub part: usize,
    pub side: usize,
}

/// What is made of a side's value. The runtime has a function of each name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reading {
    Digest,
    Number,
    Ordinal,
}

#[derive(Clone)]
pub struct Formula {
    pub attributes: Vec<Attribute>,
    pub code: TokenStream,
    /// How a plan shows it.
    pub text: String,
}

/// A condition on assignments.
#[derive(Clone)]
pub struct Test {
    /// The whole. Its code is empty for a test that only limits a loop.
    pub formula: Formula,
    /// The code of each part of its chain.
    pub parts: Vec<TokenStream>,
    pub is_simple: bool,
    /// The planner's edge for the item that it stands for.
    pub edge: Option<usize>,
    /// One of its attributes, and how that compares with other values.
    pub limits: Option<(Attribute, Vec<(Comparator, Formula)>)>,
    /// Whether a scan applies it, so that the loops need not.
    pub is_applied: bool,
}

fn part(query: &Query, item: usize, part: usize) -> Computed {
    let Item::Filter(filter) = &query.items[item] else { unreachable!("only filters have parts") };
    query.parts(filter).swap_remove(part)
}

impl Side {
    /// The comparator, and both sides.
    pub fn comparison(self, query: &Query) -> (Comparator, [Computed; 2]) {
        query.sides(&part(query, self.item, self.part)).expect("a comparison")
    }
}

impl Function {
    pub fn name(self) -> Ident {
        names::outer(match self {
            Self::Condition { item, part } => format!("if{item}_{part}"),
            Self::Weight { item } => format!("weight{item}"),
            Self::Let { form } => format!("let{form}"),
            Self::Lookup { form } => format!("lookup{form}"),
            Self::Term { form, member, column } => format!("term{form}_{member}_{column}"),
            Self::Side(Side { item, part, side }, reading) => {
                format!("{reading:?}{item}_{part}_{side}").to_lowercase()
            }
        })
    }

    /// The caller's expression. A lookup has none.
    pub fn expression(self, query: &Query) -> Option<Computed> {
        match self {
            Self::Condition { item, part: number } => Some(part(query, item, number)),
            Self::Side(side, _) => Some(side.comparison(query).1[side.side].clone()),
            Self::Weight { item } => match &query.items[item] {
                Item::Weight(weight) => Some(weight.clone()),
                _ => None,
            },
            Self::Let { form } | Self::Lookup { form } => match &query.forms[form] {
                Form::Let { value, .. } => Some(value.clone()),
                _ => None,
            },
            Self::Term { form, member, column } => {
                match &query.forms[form].atoms()?.members[member].terms[column] {
                    Argument::Computed(term) => Some(term.clone()),
                    _ => None,
                }
            }
        }
    }

    /// Its call, with a reference to each attribute's key, and their `slices`.
    pub fn formula(self, query: &Query) -> Formula {
        let (attributes, text) = match (self, self.expression(query)) {
            (Self::Lookup { form }, _) => {
                (query.forms[form].attributes(), query.forms[form].text(query))
            }
            (_, own) => own.map(|own| (own.mentioned(), own.text())).unwrap_or_default(),
        };
        let (name, values) = (self.name(), attributes.iter().copied().map(names::value));
        let slices = slices(query, &attributes);
        Formula { code: quote!(#name(#(&#values,)* #(&*#slices),*)), attributes, text }
    }
}

/// The slices whose rows `attributes` name. A function takes them as further arguments, so that a
/// loop which calls several keeps one copy in registers.
pub fn slices(query: &Query, attributes: &[Attribute]) -> Vec<Ident> {
    attributes.iter().filter_map(|&attribute| query.rows_of(attribute)).map(names::given).collect()
}

impl Formula {
    #[must_use]
    pub fn map(self, code: impl FnOnce(TokenStream) -> TokenStream) -> Self {
        Self { code: code(self.code), ..self }
    }

    pub fn is_within(&self, attributes: &[Attribute]) -> bool {
        self.attributes.iter().all(|own| attributes.contains(own))
    }

    /// As the expression of a plain filter or weight.
    pub fn computed(&self) -> Computed {
        let attributes = self.attributes.iter().map(|&at| (at, names::value(at))).collect();
        let code = if self.code.is_empty() { quote!(true) } else { self.code.clone() };
        Computed {
            label: Some(self.text.clone()),
            ..Computed::new(Expr::Verbatim(code), attributes)
        }
    }
}

impl Test {
    pub fn new(formula: Formula) -> Self {
        let parts = Vec::from_iter((!formula.code.is_empty()).then(|| formula.code.clone()));
        Self { formula, parts, is_simple: false, edge: None, limits: None, is_applied: false }
    }
}

pub fn compare(comparison: &Comparison, query: &Query) -> Formula {
    let Comparison { left, relation, right, span } = *comparison;
    let symbol: TokenStream = relation.symbol().parse().expect("an operator");
    let symbol = symbol.into_iter().map(|mut token| {
        token.set_span(span);
        token
    });
    let text =
        format!("{} {} {}", query.attributes[left], relation.symbol(), query.attributes[right]);
    let [first, second] = [left, right].map(names::value);
    Formula { attributes: vec![left, right], code: quote!(#first #(#symbol)* #second), text }
}

/// The tests of the query's `if` and `distinct` items, and of its `in` items with ranges. These
/// guard the expressions that mention all their attributes.
pub fn conditions(query: &Query) -> Vec<Test> {
    let of_item = |(item, written): (usize, &Item)| match written {
        Item::Comparison(comparison) => Some(Test {
            is_simple: true,
            edge: Some(item),
            ..Test::new(compare(comparison, query))
        }),
        Item::Filter(filter) => {
            let parts =
                (0..query.parts(filter).len()).map(|part| Function::Condition { item, part });
            let parts: Vec<_> = parts.map(|part| part.formula(query).code).collect();
            let (attributes, code) = (filter.mentioned(), quote!(#(#parts)&&*));
            let whole = Test::new(Formula { attributes, code, text: filter.text() });
            let is_simple = is_simple(&filter.expression) && filter.names.is_empty();
            Some(Test { parts, is_simple, edge: Some(item), ..whole })
        }
        _ => None,
    };
    let of_form = |(form, written): (usize, &Form)| {
        let Form::Values { attribute, values } = written else { return None };
        let is_closed = matches!(as_range(values)?.limits, RangeLimits::Closed(_));
        let (helpers, runtime, edge) =
            (names::helpers(), names::runtime(), query.items.len() + form);
        let (range, value) = (names::given(form), names::value(*attribute));
        let end = |end: TokenStream| Formula {
            attributes: Vec::new(),
            code: quote!(#runtime::Some(#helpers::#end(&#range))),
            text: String::new(),
        };
        let upper = if is_closed { Comparator::LessOrEqual } else { Comparator::Less };
        let ends = vec![
            (Comparator::GreaterOrEqual, end(quote!(lower_end))),
            (upper, end(quote!(upper_end))),
        ];
        let code = quote!(#helpers::is_within(&#range, &#value));
        let test =
            Test::new(Formula { attributes: vec![*attribute], code, text: item_text(query, edge) });
        Some(Test { is_simple: true, edge: Some(edge), limits: Some((*attribute, ends)), ..test })
    };
    let of_forms = query.forms.iter().enumerate().filter_map(of_form);
    query.items.iter().enumerate().filter_map(of_item).chain(of_forms).collect()
}
