//! Reads the text of a test's query, sharing nothing with the macro's parser.

/// A step: its operator, its attribute and the name of its domain.
pub type Step<'a> = (&'a str, &'a str, Option<&'a str>);

pub enum Item<'a> {
    Atom(&'a str, Vec<&'a str>),
    Negated(&'a str, Vec<&'a str>),
    Comparison(&'a str, String, &'a str),
    /// `if even(A, B)`
    Even(&'a str, &'a str),
    /// `weight cost(A, B)`
    Cost(&'a str, &'a str),
}

pub struct Query<'a> {
    pub steps: Vec<Step<'a>>,
    pub items: Vec<Item<'a>>,
    /// The attributes that are not aggregated.
    pub outputs: Vec<&'a str>,
    /// The result's columns, or `None` for a bare annotation.
    pub columns: Option<Vec<&'a str>>,
}

pub fn is_attribute(word: &str) -> bool {
    word.starts_with(char::is_uppercase)
}

fn words(text: &str) -> Vec<&str> {
    text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

fn item(text: &str) -> Item<'_> {
    match words(text)[..] {
        ["if", "even", left, right] => Item::Even(left, right),
        ["weight", "cost", left, right] => Item::Cost(left, right),
        ["if", left, right] => {
            Item::Comparison(left, text.matches(['<', '=', '>', '!']).collect(), right)
        }
        [name, ref terms @ ..] if text.contains('!') => Item::Negated(name, terms.to_vec()),
        [name, ref terms @ ..] => Item::Atom(name, terms.to_vec()),
        [] => panic!("an empty item"),
    }
}

fn steps(ordering: &str) -> Vec<Step<'_>> {
    let mut steps: Vec<Step<'_>> = Vec::new();
    for step in ordering.split(',').map(words).filter(|step| !step.is_empty()) {
        let (step, domain) = match &step[..] {
            [step @ .., "in", domain] => (step, Some(*domain)),
            step => (step, None),
        };
        let operator = if step.len() == 2 { step[0] } else { steps[steps.len() - 1].0 };
        steps.push((operator, step[step.len() - 1], domain));
    }
    steps
}

pub fn parse(text: &str) -> Query<'_> {
    let text = text.rsplit_once(']').map_or(text, |(_options, rest)| rest).trim();
    let (head, text) = match text.split_once('=') {
        Some((head, rest)) if text.starts_with('(') => (Some(words(head)), rest),
        _ => (None, text),
    };
    let (ordering, body) = text.split_once(':').unwrap_or(("", text));
    let mut depth = 0;
    let items = body.split(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    });
    let steps = steps(ordering);
    let mut outputs = Vec::new();
    for word in words(body).into_iter().filter(|word| is_attribute(word)) {
        if !outputs.contains(&word) && steps.iter().all(|step| step.1 != word) {
            outputs.push(word);
        }
    }
    let witnesses = steps.iter().filter(|step| step.0.starts_with("arg")).map(|step| step.1);
    let columns: Vec<_> = outputs.iter().copied().chain(witnesses).collect();
    let columns = head.or((!columns.is_empty()).then_some(columns));
    Query { steps, items: items.map(item).collect(), outputs, columns }
}
