use proc_macro2::TokenStream;
use quote::quote;

use super::tokens::text;
use super::{Item, parse};
use crate::check::{Mode, parse_and_check};
use crate::testing::{errors, fragment, lex, numbered, rejects};

/// The pieces of the query, with `|` between them.
#[track_caller]
fn pieces(tokens: TokenStream) -> String {
    let syntax = parse(tokens.clone()).unwrap_or_else(|error| panic!("{tokens}: {error}"));
    let options = syntax.options.iter().map(|option| format!("#{}", option.as_ref().unwrap().name));
    let head = syntax.head.iter().map(|head| format!("head {}", head.attributes.len()));
    let steps = syntax.ordering.iter().map(|step| {
        let domain = step.domain.as_ref().map(|domain| format!(" in {}", text(domain)));
        format!("[{}] {}{}", text(&step.operator), step.attribute, domain.unwrap_or_default())
    });
    let items = syntax.items.iter().map(|item| match item {
        Item::Atom(atom) => {
            format!(
                "{}{}/{}",
                "!".repeat(atom.negated.into()),
                text(&atom.relation),
                atom.terms.len()
            )
        }
        Item::Filter(condition) => format!("if {}", text(condition)),
        Item::Weight(factor) => format!("weight {}", text(factor)),
        Item::Distinct(names) => format!("distinct {}", names.len()),
        Item::Atoms(it) => {
            format!("{} or {} as {}", it.members.len(), text(&it.default), text(&it.name))
        }
        Item::Let(name, value) => format!("let {name} = {}", text(value)),
        Item::In(name, values) => format!("{name} in {}", text(values)),
        Item::For(name, rows) => format!("for {name} in {}", text(rows)),
    });
    options.chain(head).chain(steps).chain(items).collect::<Vec<_>>().join(" | ")
}

#[track_caller]
fn parses(query: &str, expected: &str) {
    assert_eq!(pieces(lex(query)), expected);
    assert_eq!(pieces(lex(&format!("<{query}>"))), expected, "in angle brackets");
}

#[test]
fn heads_orderings_and_trailing_commas() {
    parses("sum B, max C : R(A, B), S(B, C)", "[sum] B | [max] C | R/2 | S/2");
    parses("() = sum A, B, : r(A, B,),", "head 0 | [sum] A | [] B | r/2");
    parses("(A,)=sum B:!r(A),s()", "head 1 | [sum] B | !r/1 | s/0");
    parses("(C, A) = r(A, C)", "head 2 | r/2");
    parses("#[over(Pair<u8, u8>)] #[parallel] r(A)", "#over | #parallel | r/1");
    assert_eq!(
        pieces(lex("#[parallel] < #[max_memory(1 << 9)] r(A) >,")),
        "#parallel | #max_memory | r/1"
    );
}

#[test]
fn domains_end_at_a_comma_or_the_colon() {
    parses("prod A in 0..n, B in 0.. : r(A)", "[prod] A in 0..n | [] B in 0.. | r/1");
    parses("sum A in f::<u8, u8>(): ::m::r(A)", "[sum] A in f::<u8, u8>() | ::m::r/1");
    parses(
        "sum A in 0..1 << n, B in 0..m >> 1 : r()",
        "[sum] A in 0..1<<n | [] B in 0..m>>1 | r/0",
    );
    parses(
        "sum A in <T as All<u8, u8>>::all() : r()",
        "[sum] A in <T as All<u8, u8>>::all() | r/0",
    );
}

#[test]
fn operators_are_paths() {
    parses(
        "Gcd A, my::Op B, Top<3, u8> C, ::m::Top::<3> D : r()",
        "[Gcd] A | [my::Op] B | [Top<3, u8>] C | [::m::Top::<3>] D | r/0",
    );
}

#[test]
fn comparisons_are_not_generic_arguments() {
    parses("r(A), if A < B, if C > D", "r/1 | if A<B | if C>D");
    parses("if A as u8 <= b, if C > D", "if A as u8<=b | if C>D");
    parses("if f()? < b, if C > D", "if f()?<b | if C>D");
    parses("weight w << A, weight w >> B", "weight w<<A | weight w>>B");
    parses("weight x as Pair<u8, fn() -> u8>", "weight x as Pair<u8, fn()->u8>");
    parses("weight <Pair<u8, u8>>::of(A % 3)", "weight <Pair<u8, u8>>::of(A%3)");
    parses("if 'a: { break 'a true }", "if 'a:{ break'a true }");
}

#[test]
fn relations_of_every_form() {
    parses(
        "self.e(A), t.0.1(A), m::R(A), { f(1, 2) }(A), r#if(A), sum(A), max(A)",
        "self.e/1 | t.0.1/1 | m::R/1 | { f(1, 2) }/1 | if/1 | sum/1 | max/1",
    );
    parses("<T as G>::R(A)", "<T as G>::R/1");
}

#[test]
fn weight_is_a_relation_only_before_terms() {
    for (terms, count) in
        [("", 0), ("A", 1), ("x", 1), ("3", 1), ("{ N }", 1), ("x * 2,", 1), ("A, x + 1", 2)]
    {
        parses(&format!("weight({terms})"), &format!("weight/{count}"));
    }
    parses("weight.e(A), weight::R(A), !weight(x * 2)", "weight.e/1 | weight::R/1 | !weight/1");
    for factor in ["w", "A", "(x*2)", "(A+1)as u64", "(f::<u8, u8>(A))", "-w", "[1, 2][A]", "{ w }"]
    {
        parses(&format!("weight {factor}"), &format!("weight {factor}"));
    }
}

#[test]
fn fragments_stand_for_their_contents() {
    let [k, op, a, r, atom, option] =
        ["Pair<u8, u8>", "my::Op", "A", "&s.e", "e(A, 1)", "parallel"].map(fragment);
    assert_eq!(
        pieces(quote!(#[over(#k)] #[#option] (#a) = #op #a : #r(#a), #atom, !#atom)),
        "#over | #parallel | head 1 | [my::Op] A | &s.e/1 | e/2 | !e/2"
    );
}

#[test]
fn fragments_keep_their_precedence() {
    let [sum, negative, path] = ["1 + 1", "-1", "m::f"].map(fragment);
    assert_eq!(
        pieces(quote!(weight #path(#sum, #sum * 2) + #negative.abs())),
        "weight m::f(1+1, (1+1)*2)+(-1).abs()"
    );
}

#[test]
fn malformed_queries() {
    for (query, underlined, words) in [
        ("", "", "at least one item"),
        ("sum B :", ":", "at least one item"),
        (": r(A)", ":", "no ordering"),
        ("sum B, C r(B, C)", "sum B", "no `:`"),
        ("sum B : max C : r(B, C)", ":", "only one `:`"),
        ("sum B max C : r(B, C)", "max", "expected `,`"),
        ("sum(B) : r(B)", "sum(B)", "a step is"),
        ("prod B in : r(B)", "in", "values after it"),
        ("< r(A)", "<", "never closed"),
        ("(A + 1) = r(A)", "A + 1", "a head lists"),
        ("r(A) s(A)", "s", "expected `,`"),
        ("r(A); s(A)", ";", "expected `,`"),
        ("r(A),, s(A)", ",", "expected an item"),
        ("r(A B)", "B", "expected `,`"),
        ("r(A), if A < 3 s(A)", "s", "`,` missing"),
        ("r(A), if A <", "<", "expected an expression"),
        ("r(A), if", "if", "needs a condition"),
        ("r(A, B), A < B", "A < B", "needs `if`"),
        ("r[0](A)", "r[0]", "in braces"),
        ("#[paralel] r(A)", "paralel", "did you mean `parallel`?"),
        ("#[fast] r(A)", "fast", "the options are `over`, `order`"),
        ("#[over] r(A)", "over", "like `#[over(u64)]`"),
        ("#[parallel(4)] r(A)", "parallel(4)", "like `#[parallel]`"),
        ("#[parallel, over(u8)] r(A)", ",", "of its own"),
        ("#[max_width(1.5)] r(A)", "1.5", "fraction"),
        ("#[max_width(1/0)] r(A)", "1/0", "divides by zero"),
        ("#[rows(r)] r(A)", "r", "a name, `=` and a size"),
        ("#[rows(r = n)] r(A)", "n", "whole number"),
        ("#[rows(r = -1)] r(A)", "-1", "whole number"),
    ] {
        rejects(query, underlined, words);
    }
}

#[test]
fn each_malformed_piece_has_its_own_error() {
    let found = errors("#[fast] (1) = sum 2 : r(A), 3, s(A), if");
    let underlined: Vec<_> = found.iter().map(|(token, _)| token).collect();
    assert_eq!(underlined, ["1", "sum 2", "3", "if", "fast"]);
}

#[test]
fn long_lists_are_not_deep() {
    let query =
        format!("sum A in [{}] : r(A), {}", numbered("-#", 5000), numbered("if A < #", 2000));
    assert_eq!(parse(lex(&query)).unwrap().items.len(), 2001);
}

/// The search for each limit tries the deepest accepted input, on half of the compiler's stack.
#[test]
fn no_nesting_overflows_the_stack() {
    let shapes = [
        ("(", "A", ")"),
        ("{", "A", "}"),
        ("[", "A", "]"),
        ("!", "A", ""),
        ("&", "A", ""),
        ("|| ", "A", ""),
        ("|a, b| ", "A", ""),
        ("return ", "A", ""),
        ("if ", "A", " {}"),
        ("a = ", "A", ""),
        (".. ", "A", ""),
        ("", "A", " + A"),
        ("", "A", " && A"),
        ("", "A", "?"),
        ("", "A", ".f()"),
        ("", "A as ", "&"),
        ("", "A as ", "*const "),
        ("", "A as ", "fn() -> "),
        ("", "A as ", "dyn T<"),
        ("", "f::", "<"),
        ("", "f::", "<a, b"),
        ("", "|", "&"),
    ];
    let all = move || {
        for (before, middle, after) in shapes {
            let too_deep = |depth: usize| {
                let nested = format!("{}{middle}{}", before.repeat(depth), after.repeat(depth));
                let query = parse_and_check(lex(&format!("r(A), if ({nested})")), Mode::Evaluate);
                query.is_err_and(|error| error.to_string().contains("too deeply nested"))
            };
            let depths: Vec<usize> = (1..1000).collect();
            assert!(
                depths.partition_point(|&depth| !too_deep(depth)) >= 30,
                "{before}{middle}{after}"
            );
            assert!(too_deep(3000), "{before}{middle}{after}");
        }
    };
    std::thread::Builder::new().stack_size(4 << 20).spawn(all).unwrap().join().unwrap();
}

#[test]
fn distinct_is_an_item_or_a_relation() {
    parses("distinct B A, distinct(A, B), distinct.r(A)", "distinct 2 | distinct/2 | distinct.r/1");
    rejects("r(A, B), distinct A", "distinct A", "two or more attributes");
    rejects("r(A, B), distinct A B A", "A", "cannot differ from itself");
    rejects("r(A, B), distinct A b", "b", "did you mean `B`?");
}

#[test]
fn items_that_bind_and_atoms_with_suffixes() {
    parses(
        "let A = b < c, for L in &l[1..], I in 0..n",
        "let A = b<c | for L in &l[1..] | I in 0..n",
    );
    parses(
        "r(A) + { s }(A) or f(1) + 2 as w, or(A) or <T<u8, u8>>::X",
        "2 or f(1)+2 as w | 1 or <T<u8, u8>>::X as ",
    );
    parses("weight(A) + f(A), weight(A) as u64", "weight (A)+f(A) | weight (A)as u64");
    parses("weight(A) or 0, weight(A, B) as w", "1 or 0 as  | 1 or  as w");
}
