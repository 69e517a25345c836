use crate::fails;
use ajar::{MinPlus, Relation};
use ndarray::{Array, array};
use sprs::CsVec;

#[test]
fn dense_arrays_go_by_index_whatever_their_strides() {
    let matrix = array![[1, 0, 3], [4, 5, 6]];
    let transposed = Relation::<(u8, u8), i32>::try_from(&matrix.t()).unwrap();
    assert_eq!(transposed.to_vec()[..3], [((0, 0), 1), ((0, 1), 4), ((1, 0), 0)]);
    assert_eq!(transposed.to_ndarray([3, 2]).unwrap(), matrix.t());
    let cube = Array::from_shape_fn((2, 3, 4), |(i, j, k)| 100 * i + 10 * j + k);
    let relation = Relation::<(u32, u32, u32), usize>::try_from(&cube).unwrap();
    assert_eq!((relation.len(), relation.get(&(1, 2, 3))), (24, Some(123)));
}

#[test]
fn absent_elements_are_the_semirings_zero() {
    let costs = Relation::from([((1,), MinPlus(3u8))]);
    assert_eq!(costs.to_ndarray([2]).unwrap(), array![MinPlus(u8::MAX), MinPlus(3)]);
}

#[test]
fn sparse_arrays_keep_their_stored_entries() {
    let relation = Relation::from([((0u32, 2u32), 1.5), ((2, 0), 0.0), ((2, 1), -2.0)]);
    let matrix = relation.to_sprs((4, 3)).unwrap();
    assert_eq!(matrix.shape(), (4, 3));
    assert_eq!(
        [matrix.get(0, 2), matrix.get(2, 0), matrix.get(1, 1)],
        [Some(&1.5), Some(&0.0), None]
    );
    assert_eq!(Relation::try_from(&matrix.view()), Ok(relation.clone()));
    assert_eq!(Relation::try_from(&matrix.to_csc()), Ok(relation));

    let vector = CsVec::new(9, vec![2, 7], vec![5, 6]);
    let relation = Relation::<(u8,), i32>::try_from(&vector).unwrap();
    assert_eq!(relation.to_vec(), [((2,), 5), ((7,), 6)]);
    assert_eq!(relation.to_sprs(9), Ok(vector));
}

#[test]
fn what_does_not_fit_is_an_error() {
    let matrix = Relation::from([((-1, 0), 1), ((0, 2), 1)]);
    fails(matrix.to_ndarray([9, 9]), "the key [-1, 0] is outside the shape [9, 9]");
    fails(matrix.to_sprs((9, 9)), "the key [-1, 0] is outside");
    fails(Relation::from([((2,), 1)]).to_sprs(2), "the key [2] is outside the shape [2]");
    fails(matrix.to_ndarray([usize::MAX, 2]), "no memory");
    fails(matrix.to_sprs((usize::MAX, 2)), "no memory");
    let long = Array::from_elem(257, 0);
    fails(Relation::<(u8,), i32>::try_from(&long), "0..257 do not fit the key type `u8`");
}
