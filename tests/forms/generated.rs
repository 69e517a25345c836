//! Random queries, written by `generator.rs`. Do not edit.

#![allow(unused, non_snake_case, clippy::all, reason = "no person wrote this")]

use crate::brute_force::{Case, Data, KEYS, cases, plus, real, text, unit};

cases! {
    ["", "sum", "sum"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { (A) = sum B, sum C : !e((A.a + B) % 5, A), let B = C.b, if C.a > 0, for A in xs, for C in xs, r(B, C.a - 1) or 2, if A.a / 2 == C.b % 3, if A.a == B }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; let aa = A; let A = xs.get(aa)?; let cc = C; let C = xs.get(cc)?; unit(A.a / 2 == C.b % 3)?; unit(B == C.b)?; unit(A.a == B)?; unit(C.a > 0)?; k *= r.get(&(B, C.a - 1)).unwrap_or(2); unit(!e.contains(&((A.a + B) % 5, aa)))?; Some(k) }

    ["", "max", "max"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[max_memory(1 << 20)] (A) = max B, max C : if C > 0 && A >= C - 1 && A <= C + 1, let B = C / 2, A in [3_usize, 0, 1, 3], B in 1..=3, C in [3_usize, 0, 1, 3], r(A, A / 2) or 2, !few(_, B / 2) }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; unit([0, 1, 3].contains(&C))?; unit(B == C / 2)?; unit([0, 1, 3].contains(&A))?; unit(C > 0 && A >= C - 1 && A <= C + 1)?; k *= r.get(&(A, A / 2)).unwrap_or(2); unit((0..KEYS).all(|any| !few.contains(&(any, B / 2))))?; unit((1..=3).contains(&B))?; Some(k) }

    ["", ""] (A B) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[max_memory(1 << 20)] (A, B) = if text(B) == text(A.a), for A in xs, if B > 0, p(B), weight (B - 1) as i64 + least }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; k *= p.get(&(B,))?; let aa = A; let A = xs.get(aa)?; unit(text(B) == text(A.a))?; unit(B > 0)?; k *= (B - 1) as i64 + least; Some(k) }

    ["sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = sum A, sum B : for B in xs, p(B.a) + w(1, B.a) or 3 as n5, A in 0..4_usize, weight (B.b - 1) as i64 + least, if B.b > 0, weight n5 + 1, A in 1..=3 }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; let bb = B; let B = xs.get(bb)?; unit(A < 4)?; unit(B.b > 0)?; k *= (B.b - 1) as i64 + least; unit((1..=3).contains(&A))?; let n5 = plus(p.get(&(B.a,)), w.get(&(1, B.a))).unwrap_or(3); k *= n5 + 1; Some(k) }

    ["", "sum"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { (A) = sum B : e(A, A / 2) + w(A / 2, A), p(B), weight (A / 2) as i64 + least, A in [3_usize, 0, 1, 3] }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; k *= p.get(&(B,))?; unit([0, 1, 3].contains(&A))?; k *= plus(unit(e.contains(&(A, A / 2))), w.get(&(A / 2, A)))?; k *= (A / 2) as i64 + least; Some(k) }

    ["max", "max"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[max_memory(1 << 20)] () = max A, max B : if text(A.a) == text(B.b), for A in xs, !e(A.b - 1, A), for B in ys, if A.b > 0 }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; let aa = A; let A = xs.get(aa)?; let bb = B; let B = ys.get(bb)?; unit(text(A.a) == text(B.b))?; unit(A.b > 0)?; unit(!e.contains(&(A.b - 1, aa)))?; Some(k) }

    ["sum", "max", "sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[parallel] () = sum A, max B, sum C, sum D : r(B, A / 2) as n2, if text(D.b) == text(C), r(B, (B + C) % 5) or 2, weight (D.a) as i64 + least, if n2 != 1, for D in xs, A in 0..4_usize, C in [3_usize, 0, 1, 3] }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; let dd = D; let D = xs.get(dd)?; unit(A < 4)?; let n2 = r.get(&(B, A / 2))?; unit(n2 != 1)?; unit([0, 1, 3].contains(&C))?; unit(text(D.b) == text(C))?; k *= r.get(&(B, (B + C) % 5)).unwrap_or(2); k *= (D.a) as i64 + least; Some(k) }

    ["sum", "sum", "min", "min"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[max_memory(1 << 20)] () = sum A, sum B, min C, min D : !few(_, C.a), if B > 0, !e(D - 1, D), let D = B - 1, if D > 0, A in [3_usize, 0, 1, 3], if D == C.a, B in 0..4_usize, for C in xs }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; unit(B < 4)?; unit(B > 0)?; unit(D == B - 1)?; let cc = C; let C = xs.get(cc)?; unit(D == C.a)?; unit([0, 1, 3].contains(&A))?; unit(D > 0)?; unit(!e.contains(&(D - 1, D)))?; unit((0..KEYS).all(|any| !few.contains(&(any, C.a))))?; Some(k) }

    ["", "max"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { (A) = max B : p(B), for A in ys, A in 1..=3 }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; let aa = A; let A = ys.get(aa)?; k *= p.get(&(B,))?; unit((1..=3).contains(&aa))?; Some(k) }

    ["", "sum", "max"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[parallel] (A) = sum B, max C : r(B, C.a / 2) or 2, weight (B / 2) as i64 + least, for C in xs, r(C, A) + w(A, C), distinct B A, let B = A / 2, if C.b / 2 == A % 3 }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; let cc = C; let C = xs.get(cc)?; k *= plus(r.get(&(cc, A)), w.get(&(A, cc)))?; unit(C.b / 2 == A % 3)?; unit(B == A / 2)?; k *= r.get(&(B, C.a / 2)).unwrap_or(2); unit(B != A)?; k *= (B / 2) as i64 + least; Some(k) }

    ["exists", "exists"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = exists A, exists B : B in 1..=3, !p((A + A) % 5), let A = B - 1, B in [3_usize, 0, 1, 3], if B > 0 }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; unit([0, 1, 3].contains(&B))?; unit(B > 0)?; unit(A == B - 1)?; unit(p.get(&((A + A) % 5,)).is_none())?; unit((1..=3).contains(&B))?; Some(k) }

    ["", "max"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { (A) = max B : let B = A / 2, A in 1..=3, A in [3_usize, 0, 1, 3], r(A, B / 2) or 2, if A > 0, if A == B, !few(_, A / 2), let B = A - 1 }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; unit([0, 1, 3].contains(&A))?; unit(A > 0)?; unit(B == A - 1)?; unit(B == A / 2)?; unit(A == B)?; unit((1..=3).contains(&A))?; k *= r.get(&(A, B / 2)).unwrap_or(2); unit((0..KEYS).all(|any| !few.contains(&(any, A / 2))))?; Some(k) }

    ["prod", "sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = prod A in 0..2, sum B, sum C : for A in xs, weight n4 + 1, p((C + A.a) % 5) + w(1, (C + A.a) % 5) or 3 as n4, let C = B.a, if B.a < A.a && B.a >= A.a - 1, for B in xs, C in 1..=3 }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; let bb = B; let B = xs.get(bb)?; let aa = A; let A = xs.get(aa)?; unit(B.a < A.a && B.a >= A.a - 1)?; unit(C == B.a)?; let n4 = plus(p.get(&((C + A.a) % 5,)), w.get(&(1, (C + A.a) % 5))).unwrap_or(3); k *= n4 + 1; unit((1..=3).contains(&C))?; Some(k) }

    ["sum", "sum", "sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[parallel] () = sum A, sum B, sum C, sum D : for C in ys, if B.b > 0, if B.a < C.a && B.a >= C.a - 1, for B in xs, for D in ys, for A in ys, if C.b / 2 == B.a % 3, distinct D C, if D.b == A.b, if B.a > 0 && D.b >= B.a - 1 && D.b <= B.a + 1 }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; let bb = B; let B = xs.get(bb)?; let dd = D; let D = ys.get(dd)?; unit(B.a > 0 && D.b >= B.a - 1 && D.b <= B.a + 1)?; let aa = A; let A = ys.get(aa)?; unit(D.b == A.b)?; let cc = C; let C = ys.get(cc)?; unit(B.a < C.a && B.a >= C.a - 1)?; unit(B.b > 0)?; unit(C.b / 2 == B.a % 3)?; unit(dd != cc)?; Some(k) }

    ["sum", "sum", "forall"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = sum A, sum B, forall C in 0..2 : !e((C.a + A) % 5, B), !few(_, (B + C.b) % 5), let B = (C.a + C.b) % 5, if B > 0, let A = C.b, for C in xs, let A = B - 1, !few(_, C.a / 2) }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; let cc = C; let C = xs.get(cc)?; unit(B == (C.a + C.b) % 5)?; unit(A == C.b)?; unit(B > 0)?; unit(A == B - 1)?; unit((0..KEYS).all(|any| !few.contains(&(any, (B + C.b) % 5))))?; unit((0..KEYS).all(|any| !few.contains(&(any, C.a / 2))))?; unit(!e.contains(&((C.a + A) % 5, B)))?; Some(k) }

    ["", "sum", "sum", "sum"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[max_memory(1 << 20)] (A) = sum B, sum C, sum D : let D = A / 2, if A < B.a && A >= B.a - 1, p(A), !few(_, A / 2), if D == C.a, for B in xs, for C in ys, weight n7 + 1, p((A + C.b) % 5) + w(1, (A + C.b) % 5) or 3 as n7 }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; k *= p.get(&(A,))?; let bb = B; let B = xs.get(bb)?; unit(A < B.a && A >= B.a - 1)?; unit(D == A / 2)?; let cc = C; let C = ys.get(cc)?; unit(D == C.a)?; unit((0..KEYS).all(|any| !few.contains(&(any, A / 2))))?; let n7 = plus(p.get(&((A + C.b) % 5,)), w.get(&(1, (A + C.b) % 5))).unwrap_or(3); k *= n7 + 1; Some(k) }

    ["prod", "sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = prod A in 0..2, sum B, sum C : !few(_, C / 2), B in 0..4_usize, p(C), if C == A.a, for A in xs, weight (C / 2) as i64 + least }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; k *= p.get(&(C,))?; let aa = A; let A = xs.get(aa)?; unit(C == A.a)?; unit(B < 4)?; unit((0..KEYS).all(|any| !few.contains(&(any, C / 2))))?; k *= (C / 2) as i64 + least; Some(k) }

    ["", "sum", "sum", "sum"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { (A) = sum B, sum C, sum D : for D in ys, if A.b == C.b, for A in xs, for C in ys, D in 1..=3, if D.a == A.b, r(B, D.a) + w(D.a, B), weight (D.b - 1) as i64 + least, if D.b > 0, let B = D.a / 2 }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; let dd = D; let D = ys.get(dd)?; let aa = A; let A = xs.get(aa)?; unit(D.a == A.b)?; unit(B == D.a / 2)?; let cc = C; let C = ys.get(cc)?; unit(A.b == C.b)?; unit((1..=3).contains(&dd))?; k *= plus(r.get(&(B, D.a)), w.get(&(D.a, B)))?; unit(D.b > 0)?; k *= (D.b - 1) as i64 + least; Some(k) }

    ["", "max"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[parallel] (A) = max B : weight n2 + 1, p(A), p(B / 2) + w(1, B / 2) or 3 as n2, p(B) }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; k *= p.get(&(B,))?; k *= p.get(&(A,))?; let n2 = plus(p.get(&(B / 2,)), w.get(&(1, B / 2))).unwrap_or(3); k *= n2 + 1; Some(k) }

    ["", "sum", "max", "max"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { (A) = sum B, max C, max D : for C in ys, let A = C.b, p(D - 1) + w(1, D - 1) or 3 as n11, if D == C.a, let A = D - 1, if D > 0, if D > 0, weight (D - 1) as i64 + least, let B = (C.a + C.a) % 5, r(B, (C.a + A) % 5) or 2, weight n11 + 1, if D > 0, D in [3_usize, 0, 1, 3] }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; unit([0, 1, 3].contains(&D))?; let cc = C; let C = ys.get(cc)?; unit(D == C.a)?; unit(B == (C.a + C.a) % 5)?; unit(A == C.b)?; unit(D > 0)?; unit(A == D - 1)?; unit(D > 0)?; k *= (D - 1) as i64 + least; k *= r.get(&(B, (C.a + A) % 5)).unwrap_or(2); unit(D > 0)?; let n11 = plus(p.get(&(D - 1,)), w.get(&(1, D - 1))).unwrap_or(3); k *= n11 + 1; Some(k) }

    ["sum", "sum", "prod", "min"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = sum A, sum B, prod C in 0..2, min D : if A.b / 2 == D % 3, r(A, D), B in [3_usize, 0, 1, 3], if B / 2 == C.a % 3, for C in ys, for A in xs, e(D, B / 2) + w(B / 2, D), weight (B / 2) as i64 + least, !few(_, A.b) }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; let aa = A; let A = xs.get(aa)?; k *= r.get(&(aa, D))?; unit(A.b / 2 == D % 3)?; unit([0, 1, 3].contains(&B))?; let cc = C; let C = ys.get(cc)?; unit(B / 2 == C.a % 3)?; k *= (B / 2) as i64 + least; unit((0..KEYS).all(|any| !few.contains(&(any, A.b))))?; k *= plus(unit(e.contains(&(D, B / 2))), w.get(&(B / 2, D)))?; Some(k) }

    ["min", "prod"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = min A, prod B in 0..2 : for A in xs, !few(_, A.b / 2), if real(A.a) == real(B.b), !e(B.b / 2, A), for B in xs, if A.a < B.a && A.a >= B.a - 1 }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; let aa = A; let A = xs.get(aa)?; let bb = B; let B = xs.get(bb)?; unit(A.a < B.a && A.a >= B.a - 1)?; unit((0..KEYS).all(|any| !few.contains(&(any, A.b / 2))))?; unit(real(A.a) == real(B.b))?; unit(!e.contains(&(B.b / 2, aa)))?; Some(k) }

    ["", "sum"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { (A) = sum B : for A in ys, if B.b > 0, if A.a > 0, weight (B.b - 1) as i64 + least, if B.b == A.a, if B.b == A.a, for B in xs }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; let bb = B; let B = xs.get(bb)?; let aa = A; let A = ys.get(aa)?; unit(B.b == A.a)?; unit(B.b > 0)?; k *= (B.b - 1) as i64 + least; unit(A.a > 0)?; unit(B.b == A.a)?; Some(k) }

    ["sum", "sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = sum A, sum B, sum C : for A in xs, if A.b > 0, if C / 2 == B.a % 3, p(B.a) + w(1, B.a) or 3 as n5, weight (A.b - 1) as i64 + least, weight n5 + 1, for B in ys, B in 1..=3, let C = A.b }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; let aa = A; let A = xs.get(aa)?; unit(C == A.b)?; let bb = B; let B = ys.get(bb)?; unit(C / 2 == B.a % 3)?; unit((1..=3).contains(&bb))?; let n5 = plus(p.get(&(B.a,)), w.get(&(1, B.a))).unwrap_or(3); k *= n5 + 1; unit(A.b > 0)?; k *= (A.b - 1) as i64 + least; Some(k) }

    ["sum", "min"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = sum A, min B : if text(B.b) == text(A.b), for A in ys, for B in xs, weight (B.b) as i64 + least }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; let bb = B; let B = xs.get(bb)?; let aa = A; let A = ys.get(aa)?; unit(text(B.b) == text(A.b))?; k *= (B.b) as i64 + least; Some(k) }

    ["sum", "sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[parallel] () = sum A, sum B, sum C : if B > 0, for C in xs, let A = B / 2, let A = B - 1, B in [3_usize, 0, 1, 3], !few(_, (B + C.a) % 5), if B == C.b }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; unit([0, 1, 3].contains(&B))?; unit(B > 0)?; unit(A == B - 1)?; unit(A == B / 2)?; let cc = C; let C = xs.get(cc)?; unit(B == C.b)?; unit((0..KEYS).all(|any| !few.contains(&(any, (B + C.a) % 5))))?; Some(k) }

    ["max", "max", "sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = max A, max B, sum C, sum D : r(B, A) + w(A, B), distinct B D, r(A, D) as n3, if C == D, B in [3_usize, 0, 1, 3], C in [3_usize, 0, 1, 3], if n3 != 1 }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; unit([0, 1, 3].contains(&B))?; unit([0, 1, 3].contains(&C))?; k *= plus(r.get(&(B, A)), w.get(&(A, B)))?; let n3 = r.get(&(A, D))?; unit(n3 != 1)?; unit(B != D)?; unit(C == D)?; Some(k) }

    ["min", "prod", "sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[max_memory(1 << 20)] () = min A, prod B in 0..2, sum C, sum D : r(D, C / 2) as n5, r(D, A / 2), weight (A - 1) as i64 + least, let C = (B + B) % 5, if n5 != 1, let C = B / 2, if B == C, p(B), if A > 0, r(C, A) + w(A, C) }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; k *= p.get(&(B,))?; unit(C == (B + B) % 5)?; unit(C == B / 2)?; unit(B == C)?; k *= plus(r.get(&(C, A)), w.get(&(A, C)))?; let n5 = r.get(&(D, C / 2))?; unit(n5 != 1)?; unit(A > 0)?; k *= (A - 1) as i64 + least; k *= r.get(&(D, A / 2))?; Some(k) }

    ["max", "max", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[parallel] () = max A, max B, sum C : !e(C.a, C), B in [3_usize, 0, 1, 3], for C in ys, weight (C.a) as i64 + least, A in 0..4_usize, if A == C.b, r(A, A / 2) or 2, if B < A && B >= A - 1 }
    { let &[A, B, C] = keys else { panic!() }; let mut k = 1; unit([0, 1, 3].contains(&B))?; unit(A < 4)?; unit(B < A && B >= A - 1)?; let cc = C; let C = ys.get(cc)?; unit(A == C.b)?; k *= r.get(&(A, A / 2)).unwrap_or(2); unit(!e.contains(&(C.a, cc)))?; k *= (C.a) as i64 + least; Some(k) }

    ["min", "min", "min", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { () = min A, min B, min C, sum D : p(D / 2) + w(1, D / 2) or 3 as n7, weight n7 + 1, if D > 0, r(C, D - 1) or 2, if text(B) == text(C.b), for C in xs, A in 0..4_usize, e(C, D) + w(D, C), B in [3_usize, 0, 1, 3] }
    { let &[A, B, C, D] = keys else { panic!() }; let mut k = 1; unit(A < 4)?; unit([0, 1, 3].contains(&B))?; let cc = C; let C = xs.get(cc)?; unit(text(B) == text(C.b))?; k *= plus(unit(e.contains(&(cc, D))), w.get(&(D, cc)))?; unit(D > 0)?; k *= r.get(&(cc, D - 1)).unwrap_or(2); let n7 = plus(p.get(&(D / 2,)), w.get(&(1, D / 2))).unwrap_or(3); k *= n7 + 1; Some(k) }

    ["", "sum"] (A) |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { (A) = sum B : if A > 0, weight (A - 1) as i64 + least, p(A), if B.a > 0, distinct B A, r(B, B.a - 1) or 2, for B in ys }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; let bb = B; let B = ys.get(bb)?; k *= p.get(&(A,))?; unit(A > 0)?; k *= (A - 1) as i64 + least; unit(B.a > 0)?; k *= r.get(&(bb, B.a - 1)).unwrap_or(2); unit(bb != A)?; Some(k) }

    ["sum", "sum"] () |Data { p, r, w, u, e, few, xs, ys, least }, keys|
    { #[parallel] () = sum A, sum B : if A.a > 0, let B = A.b, r(B, A.a - 1) + w(A.a - 1, B), let B = A.b, if A.b > 0 && B >= A.b - 1 && B <= A.b + 1, for A in xs, r(A, A.a) }
    { let &[A, B] = keys else { panic!() }; let mut k = 1; let aa = A; let A = xs.get(aa)?; unit(B == A.b)?; unit(B == A.b)?; unit(A.b > 0 && B >= A.b - 1 && B <= A.b + 1)?; unit(A.a > 0)?; k *= plus(r.get(&(B, A.a - 1)), w.get(&(A.a - 1, B)))?; k *= r.get(&(aa, A.a))?; Some(k) }
}
