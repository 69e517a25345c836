//! What `explain!` tells.

use ajar::explain;

#[test]
fn widths_are_exact_fractions() {
    let plan = explain! { sum A, B, C : e(A, B), e(B, C), e(A, C) };
    assert_eq!(
        format!("{} {:>4} {}", plan.width(), plan.width(), plan.width().to_f64()),
        "3/2  3/2 1.5"
    );
    assert!(plan.is_optimal() && plan.lower_bound() == plan.width());
    assert!(plan.to_string().starts_with("width 3/2 (optimal)\nbag 0: loops over {"), "{plan}");
}

#[test]
fn precedence_is_the_papers() {
    let plan = explain! { sum A, max B, C, sum D : r(A, B), s(B, D), t(C, D) };
    let names = ["A", "B", "C", "D", "Unknown"];
    let pairs = names.iter().flat_map(|outer| names.map(|inner| [*outer, inner]));
    let found: Vec<_> = pairs.filter(|[outer, inner]| plan.precedes(outer, inner)).collect();
    assert_eq!(
        found.iter().map(|pair| pair.concat()).collect::<Vec<_>>(),
        ["AB", "AC", "AD", "BD", "CD"]
    );
}

#[test]
fn bags_form_a_tree() {
    let plan = explain! { sum B, C : r(A, B), s(B, C) };
    let bags: Vec<_> = (plan.bags().iter())
        .map(|bag| (bag.attributes().concat(), bag.width().to_string(), bag.parent()))
        .collect();
    assert_eq!(bags, [("AB".into(), "1".into(), None), ("BC".into(), "1".into(), Some(0))]);
    let dot = plan.to_dot();
    assert!(dot.starts_with("digraph") && dot.contains("bag0 -> bag1"), "{dot}");
}

#[test]
fn every_output_has_its_place_in_the_tree() {
    let bags = |plan: ajar::Plan| {
        Vec::from_iter(plan.bags().iter().map(|bag| {
            let above =
                bag.parent().map_or(String::new(), |up| plan.bags()[up].attributes().concat());
            let mut own = bag.attributes().to_vec();
            own.sort_unstable();
            format!("{above}>{}", own.concat())
        }))
    };
    let path = explain! { r(A, B), s(B, C), t(C, D), u(D, E), v(E, F) };
    assert_eq!(bags(path), [">AB", "AB>BC", "BC>CD", "CD>DE", "DE>EF"]);
    assert_eq!(bags(explain! { r(A, B), s(A, C), t(A, D) }), [">AB", "AB>AC", "AB>AD"]);
    let branch = explain! { sum X : r(A, B), s(B, C), t(C, X) };
    assert_eq!(bags(branch), [">AB", "AB>BC", "BC>CX"]);
}

#[test]
fn graphviz_labels_keep_the_querys_text_as_text() {
    let dot = explain! { r(A, "<i>&") }.to_dot();
    assert!(!dot.contains("<i>"), "{dot}");
}

#[test]
fn column_limits_do_not_apply() {
    let plan = explain! { wide(A, B, C, D, E, F, G, H, I, J, K, L, M, N) };
    assert_eq!(plan.bags()[0].attributes().len(), 14);
}
