//! Draws queries that mix every form with every operator. Beside each it writes what the manual says
//! that its items mean, as plain Rust for one assignment.

use crate::brute_force::{KEYS, PRODUCT_KEYS};
use fastrand::Rng;

const QUERIES: usize = 32;

#[derive(Clone)]
struct Attribute {
    name: char,
    operator: &'static str,
    is_row: bool,
}

struct Draft<'a> {
    rng: &'a mut Rng,
    /// Those that items have bound so far.
    bound: Vec<Attribute>,
    items: Vec<String>,
    /// They multiply `k`, or leave with `?`. A row's position is its name in lower case, doubled.
    statements: Vec<String>,
}

impl Attribute {
    fn is_quantified(&self) -> bool {
        ["exists", "forall"].contains(&self.operator)
    }

    /// Its key in the statements.
    fn key(&self) -> String {
        if self.is_row { self.name.to_lowercase().to_string().repeat(2) } else { self.name.into() }
    }
}

impl Draft<'_> {
    fn add(&mut self, item: String, statement: String) {
        self.items.push(item);
        self.statements.push(statement);
    }

    fn condition(&mut self, condition: &str) {
        self.add(format!("if {condition}"), format!("unit({condition})?;"));
    }

    fn any(&mut self) -> Attribute {
        self.bound[self.rng.usize(..self.bound.len())].clone()
    }

    fn read(&mut self, attribute: &Attribute) -> String {
        let field = if attribute.is_row { [".a", ".b"][self.rng.usize(..2)] } else { "" };
        format!("{}{field}", attribute.name)
    }

    /// An expression below `KEYS` that is no bare attribute, and whether it reads a quantified one.
    fn expression(&mut self) -> (String, bool) {
        let [first, second] = [self.any(), self.any()];
        let [x, y] = [self.read(&first), self.read(&second)];
        let expression = match self.rng.usize(..5) {
            0 => {
                return (
                    format!("({x} + {y}) % {KEYS}"),
                    first.is_quantified() || second.is_quantified(),
                );
            }
            1 => {
                self.condition(&format!("{x} > 0"));
                format!("{x} - 1")
            }
            2..4 if first.is_row => x,
            _ => format!("{x} / 2"),
        };
        (expression, first.is_quantified())
    }

    /// An atom of two columns, or a union of two, on these terms and their keys.
    fn atom(&mut self, [(a, x), (b, y)]: [(String, String); 2], is_quantified: bool) {
        let (set, name) =
            (format!("unit(e.contains(&({x}, {y})))"), format!("n{}", self.items.len()));
        let (stored, mirror) = (format!("r.get(&({x}, {y}))"), format!("w.get(&({y}, {x}))"));
        match (self.rng.usize(..5), is_quantified) {
            (0, _) => self.add(format!("e({a}, {b})"), format!("{set}?;")),
            (1, _) => {
                self.add(format!("r({a}, {b}) as {name}"), format!("let {name} = {stored}?;"));
                self.condition(&format!("{name} != 1"));
            }
            (2, false) => {
                self.add(
                    format!("r({a}, {b}) + w({b}, {a})"),
                    format!("k *= plus({stored}, {mirror})?;"),
                );
            }
            (3, false) => self
                .add(format!("e({a}, {b}) + w({b}, {a})"), format!("k *= plus({set}, {mirror})?;")),
            (_, false) => self.add(format!("r({a}, {b})"), format!("k *= {stored}?;")),
            (_, true) => {
                self.add(
                    format!("e({a}, {b}) + e({b}, {a})"),
                    format!("{set}.or(unit(e.contains(&({y}, {x}))))?;"),
                );
            }
        }
    }

    /// Adds an item that lists the values of `new`.
    fn bind(&mut self, mut new: Attribute) {
        let (name, choices) = (new.name, if self.bound.is_empty() { 6 } else { 12 });
        match self.rng.usize(..choices) {
            0..3 => {
                new.is_row = true;
                let rows = ["xs", "ys"][self.rng.usize(..2)];
                let statement =
                    format!("let {0} = {name}; let {name} = {rows}.get({0})?;", new.key());
                self.add(format!("for {name} in {rows}"), statement);
            }
            3 => self.add(format!("{name} in 0..4_usize"), format!("unit({name} < 4)?;")),
            4 if new.is_quantified() => {
                self.add(format!("u({name})"), format!("unit(u.contains(&({name},)))?;"))
            }
            4 => self.add(format!("p({name})"), format!("k *= p.get(&({name},))?;")),
            5 => self.add(
                format!("{name} in [3_usize, 0, 1, 3]"),
                format!("unit([0, 1, 3].contains(&{name}))?;"),
            ),
            6..9 => {
                for _ in 0..1 + usize::from(self.rng.u8(..4) == 0) {
                    let value = self.expression().0;
                    self.add(format!("let {name} = {value}"), format!("unit({name} == {value})?;"));
                }
            }
            9 => {
                let (value, is_quantified) = self.expression();
                let terms = [(name.to_string(), name.to_string()), (value.clone(), value)];
                self.atom(terms, is_quantified || new.is_quantified());
            }
            _ => {
                let old = self.any();
                let terms = [&old, &new].map(|it| (it.name.to_string(), it.key()));
                self.atom(terms, old.is_quantified() || new.is_quantified());
            }
        }
        let old = self.bound.last().cloned().filter(|_| new.is_row || self.rng.u8(..4) == 0);
        if let Some(old) = old.map(|last| if self.rng.bool() { last } else { self.any() }) {
            self.join(&old, &new);
        }
        self.bound.push(new);
    }

    fn join(&mut self, left: &Attribute, right: &Attribute) {
        let [x, y] = [self.read(left), self.read(right)];
        let condition = match self.rng.usize(..9) {
            0 => format!("text({x}) == text({y})"),
            1 => format!("real({x}) == real({y})"),
            2 => format!("{x} > 0 && {y} >= {x} - 1 && {y} <= {x} + 1"),
            3 => format!("{x} < {y} && {x} >= {y} - 1"),
            4 => format!("{x} / 2 == {y} % 3"),
            _ => format!("{x} == {y}"),
        };
        self.condition(&condition);
    }

    /// Adds an item that binds nothing.
    fn restrict(&mut self) {
        let ([first, second], (value, is_quantified)) =
            ([self.any(), self.any()], self.expression());
        let (a, x, name) = (first.name, first.key(), format!("n{}", self.items.len()));
        match (self.rng.usize(..10), is_quantified || first.is_quantified()) {
            (0, _) => self
                .add(format!("!e({value}, {a})"), format!("unit(!e.contains(&({value}, {x})))?;")),
            (1, _) if first.name != second.name => self.join(&first, &second),
            (2, _) if first.name != second.name => {
                self.add(
                    format!("distinct {a} {}", second.name),
                    format!("unit({x} != {})?;", second.key()),
                );
            }
            (3, _) => self.atom(
                [(a.to_string(), x), (value.clone(), value)],
                is_quantified || first.is_quantified(),
            ),
            (4, false) => self.add(
                format!("r({a}, {value}) or 2"),
                format!("k *= r.get(&({x}, {value})).unwrap_or(2);"),
            ),
            (5, false) => {
                let found = format!("plus(p.get(&({value},)), w.get(&(1, {value})))");
                self.add(
                    format!("p({value}) + w(1, {value}) or 3 as {name}"),
                    format!("let {name} = {found}.unwrap_or(3);"),
                );
                self.add(format!("weight {name} + 1"), format!("k *= {name} + 1;"));
            }
            (6..9, false) => {
                let weight = format!("({value}) as i64 + least");
                self.add(format!("weight {weight}"), format!("k *= {weight};"));
            }
            (9, _) if !["prod", "forall"].contains(&first.operator) => {
                self.add(format!("{a} in 1..=3"), format!("unit((1..=3).contains(&{x}))?;"));
            }
            (6, true) => {
                self.add(format!("!p({value})"), format!("unit(p.get(&({value},)).is_none())?;"))
            }
            _ => {
                let is_absent = format!("(0..KEYS).all(|any| !few.contains(&(any, {value})))");
                self.add(format!("!few(_, {value})"), format!("unit({is_absent})?;"));
            }
        }
    }
}

/// Outputs first, then steps that obey the rules for witnesses and quantifiers.
fn operators(rng: &mut Rng, count: usize) -> Vec<&'static str> {
    let extreme = [["argmax", "max"], ["argmin", "min"]][rng.usize(..2)];
    let pool: &[&str] = match rng.usize(..7) {
        0 | 1 => &["", "sum", "sum", "sum"],
        2 => &["", extreme[1], extreme[1], "sum"],
        3 => &["", extreme[0], extreme[1], "sum", "exists"],
        4 => &["", "sum", "sum", "exists", "exists", "forall"],
        _ => &["", "sum", "sum", "max", "min"],
    };
    let mut operators = Vec::from_iter((0..count).map(|_| pool[rng.usize(..pool.len())]));
    if rng.u8(..7) == 0 {
        operators[rng.usize(..count)] = "prod";
    }
    operators.sort_by_key(|operator| match *operator {
        "" => 0,
        "argmax" | "argmin" => 1,
        "exists" | "forall" => 4,
        "sum" if pool[1] != "sum" => 3,
        _ => 2,
    });
    operators
}

fn case(rng: &mut Rng) -> String {
    let count = rng.usize(2..=4);
    let operators = operators(rng, count);
    let attributes = ('A'..).zip(&operators).map(|(name, &operator)| Attribute {
        name,
        operator,
        is_row: false,
    });
    let (attributes, mut unbound) =
        (Vec::from_iter(attributes.clone()), Vec::from_iter(attributes));
    rng.shuffle(&mut unbound);
    let mut draft = Draft { rng, bound: Vec::new(), items: Vec::new(), statements: Vec::new() };
    unbound.into_iter().for_each(|attribute| draft.bind(attribute));
    (0..draft.rng.usize(1..=3)).for_each(|_| draft.restrict());
    let Draft { mut items, statements, .. } = draft;
    rng.shuffle(&mut items);
    let names = |is_wanted: fn(&str) -> bool| {
        Vec::from_iter(
            attributes.iter().filter(|it| is_wanted(it.operator)).map(|it| it.name.to_string()),
        )
    };
    let step = |it: &Attribute| match it.operator {
        "prod" | "forall" => format!("{} {} in 0..{PRODUCT_KEYS}", it.operator, it.name),
        _ => format!("{} {}", it.operator, it.name),
    };
    let steps =
        Vec::from_iter(attributes.iter().filter(|it| !it.operator.is_empty()).map(step)).join(", ");
    let (columns, all) =
        (names(|it| it.is_empty() || it.starts_with("arg")), names(|_| true).join(", "));
    let option = ["#[max_memory(1 << 20)] ", "#[parallel] ", "", "", ""][rng.usize(..5)];
    let colon = if steps.is_empty() { "" } else { " : " };
    format!(
        "    {operators:?} ({}) |Data {{ p, r, w, u, e, few, xs, ys, least }}, keys|\n    \
         {{ {option}({}) = {steps}{colon}{} }}\n    \
         {{ let &[{all}] = keys else {{ panic!() }}; let mut k = 1; {} Some(k) }}\n\n",
        columns.join(" "),
        columns.join(", "),
        items.join(", "),
        statements.join(" ")
    )
}

pub fn source(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let cases: String = (0..QUERIES).map(|_| case(rng)).collect();
    format!(
        "//! Random queries, written by `generator.rs`. Do not edit.\n\n\
         #![allow(unused, non_snake_case, clippy::all, reason = \"no person wrote this\")]\n\n\
         use crate::brute_force::{{Case, Data, KEYS, cases, plus, real, text, unit}};\n\n\
         cases! {{\n{}\n}}\n",
        cases.trim_end()
    )
}
