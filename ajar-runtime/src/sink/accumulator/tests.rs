use super::*;
use crate::platform::Budget;
use crate::semiring::operator::Sum;

#[test]
fn cells_that_a_fault_left_unlisted_are_reset() {
    let mut sums = Accumulator::<u64, Sum>::new(Budget::UNLIMITED.reservation());
    let outcome = sums.add_unlisted(100, |flags, cells| {
        (flags[70], cells[70]) = (1, 5);
        Err(Fault::Overflow)
    });
    assert_eq!(outcome, Err(Fault::Overflow));
    sums.reset();
    sums.cells(100, 1, false).unwrap().add(70, 2, false).unwrap();
    assert_eq!((sums.codes(), sums.get(70, false)), (&[70][..], Ok(2)));
}

#[test]
fn counts_survive_the_floor_reaching_the_top() {
    let mut counts = Accumulator::<u64, Sum>::new(Budget::UNLIMITED.reservation());
    counts.ceiling = u32::MAX - 4;
    for codes in [[3, 1, 3], [2, 3, 2], [0, 0, 0]] {
        counts.clear(true);
        for code in codes {
            counts.cells(4, 1, true).unwrap().add(code, 1, true).unwrap();
        }
        for code in 0..4 {
            let expected = codes.iter().filter(|&&other| other == code).count() as u64;
            let count = counts.contains(code, true).then(|| counts.get(code, true).unwrap());
            assert_eq!(count, (expected > 0).then_some(expected));
        }
    }
}
