//! Mutated queries get a valid plan or a worded error, and never a panic.

use std::cell::Cell;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::plan;
use crate::check::{Mode, Query, parse_and_check};
use crate::emit::derived::evaluation;
use crate::testing::lex;

const QUERIES: &[&str] = &[
    "sum B, max C : R(A, B), S(B, C)",
    "< (C, A,) = min B : self.e(A, B), { f(1) }(B, C), if A < C >",
    "#[over(MinPlus<i64>)] #[max_width(3/2)] argmin A, B, min C : e(A, B), e(B, C), e(A, C)",
    "#[order(max C, sum B)] #[parallel] sum B, max C : r(A, B), s(A, C), !t(A, u)",
    "#[order(sum A, prod B, exists C, D)] sum A, prod B in d, exists D, C : r(A, B, C), s(C, D)",
    "() = sum A, forall B in 0..n, exists C : r(A, B), s(B, C, { N }), weight (A + 1) as u64",
    "#[rows(r = 10)] #[values(A = 2)] #[max_memory(1 << 20)] my::Op<3> A, prod B in d : r(A, A, B)",
    r#"r(A, B), weight(A), if A != B && format!("{A:B$}") == f::<u8, u8>(P { A: B })"#,
    "sum A, max B : for A in a, for B in b, if A.k == B.k && A.x < B.x + 1, let C = A.c, r(C, D)",
    "argmax A, exists B : r(A, B) as w, let C = w, let C = f(A), !s(_, C), D in 0..n, s(D, A + 1)",
    "prod A, sum B : A in d, r(A, B) + s(B, A), t(A, f(B)) + t(g(B), A) or 0, weight (f(A), 1)",
];

const WORDS: &str = r#"A B C D r#A a _ 0 1.5 "{" 'a sum max prod exists forall argmax argmin Gcd
    in if weight as let for or + == self order , , : :: ; = < > ! # . .. | & / - () [] {} (A) (A, D) #[parallel]"#;

#[derive(Clone, Debug)]
enum Mutation {
    Drop,
    Duplicate,
    Swap(Index),
    Insert(Index),
    Replace(Index),
    /// Makes the token a `macro_rules!` fragment.
    Wrap,
}

/// Applies `mutation` to the token that `path` leads to.
fn mutate(stream: TokenStream, path: &[Index], mutation: &Mutation) -> TokenStream {
    let mut tokens: Vec<TokenTree> = stream.into_iter().collect();
    if tokens.is_empty() {
        return TokenStream::new();
    }
    let word = |index: &Index| index.get(&Vec::from_iter(lex(WORDS))).clone();
    let (at, length) = (path[0].index(tokens.len()), tokens.len());
    match (tokens[at].clone(), mutation) {
        (TokenTree::Group(group), _) if path.len() > 1 => {
            let inside = mutate(group.stream(), &path[1..], mutation);
            tokens[at] = Group::new(group.delimiter(), inside).into();
        }
        (_, Mutation::Drop) => drop(tokens.remove(at)),
        (token, Mutation::Duplicate) => tokens.insert(at, token),
        (_, Mutation::Swap(other)) => tokens.swap(at, other.index(length)),
        (_, Mutation::Insert(index)) => tokens.insert(at, word(index)),
        (_, Mutation::Replace(index)) => tokens[at] = word(index),
        (token, Mutation::Wrap) => tokens[at] = Group::new(Delimiter::None, token.into()).into(),
    }
    tokens.into_iter().collect()
}

#[test]
fn mutated_queries_are_planned_or_rejected() {
    let mutation = prop_oneof![
        Just(Mutation::Drop),
        Just(Mutation::Duplicate),
        Just(Mutation::Wrap),
        any::<Index>().prop_map(Mutation::Swap),
        any::<Index>().prop_map(Mutation::Insert),
        any::<Index>().prop_map(Mutation::Replace),
    ];
    let cases = (select(QUERIES), vec((vec(any::<Index>(), 1..5), mutation), 1..4));
    let config = Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        ..Config::default()
    };
    let (planned, rejected) = (Cell::new(0), Cell::new(0));
    let outcome = TestRunner::new(config).run(&cases, |(text, mutations)| {
        let tokens = mutations
            .iter()
            .fold(lex(text), |tokens, (path, mutation)| mutate(tokens, path, mutation));
        let plan_part = |plain: &Query, _| {
            let found = plan(plain, 2)?;
            for tree in &found.plan.trees {
                assert_eq!(ajar_plan::validate(&found.hypergraph, tree), Ok(()), "{tokens}");
            }
            Ok(TokenStream::new())
        };
        let checked = parse_and_check(tokens.clone(), Mode::Evaluate);
        match checked.and_then(|query| evaluation(&lex("runtime"), &query, &plan_part)) {
            Ok(_) => planned.set(planned.get() + 1),
            Err(error) => {
                rejected.set(rejected.get() + 1);
                // The checker has better words than the planner for whatever is malformed.
                prop_assert!(!error.to_string().contains("cannot be planned"), "{tokens}: {error}");
            }
        }
        Ok(())
    });
    outcome.unwrap();
    assert!(
        planned.get() > 200 && rejected.get() > 200,
        "{planned:?} planned, {rejected:?} rejected"
    );
}
