//! Which students have passed some exam in every required subject, and how many are they?

use ajar::{Relation, Set, ajar};

const REQUIRED: [&str; 2] = ["algebra", "logic"];
const EXAMS: [(u32, &str); 4] = [(1, "algebra"), (2, "algebra"), (3, "logic"), (4, "music")];
const PASSED: [(u32, u32); 8] =
    [(10, 1), (10, 2), (10, 3), (11, 1), (11, 2), (11, 4), (12, 2), (12, 3)];

fn graduates() -> (Vec<u32>, u64) {
    let (exam, passed) = (Set::from(EXAMS), Set::from(PASSED));
    let who: Relation<_, bool> = ajar! {
        forall Subject in REQUIRED, exists Exam : passed(Student, Exam), exam(Exam, Subject)
    };
    let count = ajar! {
        sum Student, forall Subject in REQUIRED, exists Exam : passed(Student, Exam), exam(Exam, Subject)
    };
    (who.iter().map(|((student,), _)| student).collect(), count)
}

fn main() {
    let (students, count) = graduates();
    println!("{count} graduates: {students:?}");
}

#[test]
fn agrees_with_nested_loops() {
    let has = |student, subject| {
        EXAMS.iter().any(|&(exam, of)| of == subject && PASSED.contains(&(student, exam)))
    };
    let expected = Vec::from_iter(
        (10..13).filter(|&student| REQUIRED.iter().all(|subject| has(student, *subject))),
    );
    assert_eq!(graduates(), (expected.clone(), expected.len() as u64));
}
