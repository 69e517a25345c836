//! Rows as nested tuples of fields, which stand side by side in a file.

use crate::io::field::print;
use crate::io::{Error, FromField, ToField};

/// The chosen fields of one record, in order. Other crates cannot name it, which seals [`FromRow`].
pub trait Cells {
    fn take<F: FromField>(&mut self) -> Result<F, Error>;
}

/// A row that can be read: a [`FromField`], or a tuple of up to 12 rows.
#[diagnostic::on_unimplemented(
    note = "a row is a tuple of owned fields; implement `FromField` for your own types"
)]
pub trait FromRow: Sized {
    /// Appends, for each field, whether it is a number.
    #[doc(hidden)]
    fn describe(numbers: &mut Vec<bool>);

    #[doc(hidden)]
    fn from_cells(cells: &mut impl Cells) -> Result<Self, Error>;
}

/// A row that can be written: a [`ToField`], or a tuple of up to 12 rows.
#[diagnostic::on_unimplemented(
    note = "a row is a tuple of fields, passed by value; implement `ToField` for your own types"
)]
pub trait ToRow {
    #[doc(hidden)]
    const WIDTH: usize;

    /// Emits each field's text, and whether it is a number.
    #[doc(hidden)]
    fn print(&self, decimal_comma: bool, emit: &mut impl FnMut(String, bool));
}

impl<F: FromField> FromRow for F {
    fn describe(numbers: &mut Vec<bool>) {
        numbers.push(F::NUMBER);
    }

    fn from_cells(cells: &mut impl Cells) -> Result<Self, Error> {
        cells.take()
    }
}

impl<F: ToField> ToRow for F {
    const WIDTH: usize = 1;

    fn print(&self, decimal_comma: bool, emit: &mut impl FnMut(String, bool)) {
        emit(print(self, decimal_comma), F::NUMBER);
    }
}

/// Implements both traits for the tuple of all the names, and for each of its tails.
macro_rules! tuples {
    (@one $($part:ident)*) => {
        #[allow(unused_variables, reason = "the empty tuple has no fields")]
        impl<$($part: FromRow),*> FromRow for ($($part,)*) {
            fn describe(numbers: &mut Vec<bool>) {
                $($part::describe(numbers);)*
            }

            fn from_cells(cells: &mut impl Cells) -> Result<Self, Error> {
                Ok(($($part::from_cells(cells)?,)*))
            }
        }

        #[allow(unused_variables, non_snake_case, reason = "the types' names serve as variables")]
        impl<$($part: ToRow),*> ToRow for ($($part,)*) {
            const WIDTH: usize = 0 $(+ $part::WIDTH)*;

            fn print(&self, decimal_comma: bool, emit: &mut impl FnMut(String, bool)) {
                let ($($part,)*) = self;
                $($part.print(decimal_comma, emit);)*
            }
        }
    };
    () => { tuples!(@one); };
    ($first:ident $($rest:ident)*) => {
        tuples!(@one $first $($rest)*);
        tuples!($($rest)*);
    };
}
tuples!(A B C D E F G H I J K L);
