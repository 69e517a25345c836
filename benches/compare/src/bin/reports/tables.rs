//! TPC-H as vectors of structs.
//!
//! Money is in cents, rates are in percent, dates are yyyymmdd and categories are small codes.

pub struct Nation {
    pub key: u8,
    pub region: u8,
}

pub struct Customer {
    pub key: u32,
    pub nation: u8,
    pub segment: u8,
}

pub struct Supplier {
    pub key: u32,
    pub nation: u8,
}

pub struct Part {
    pub key: u32,
    pub name: String,
}

/// What a supplier asks for a part.
pub struct Offer {
    pub part: u32,
    pub supplier: u32,
    pub cost: i64,
}

pub struct Order {
    pub key: u32,
    pub customer: u32,
    pub placed: u32,
    pub priority: u8,
    pub ship_priority: u8,
    pub total: i64,
}

impl Order {
    #[inline]
    pub fn year(&self) -> u32 {
        self.placed / 10_000
    }

    /// Whether its priority is "urgent" or "high".
    #[inline]
    pub fn is_pressing(&self) -> bool {
        self.priority < 2
    }
}

pub struct Line {
    pub order: u32,
    pub part: u32,
    pub supplier: u32,
    pub quantity: u8,
    pub price: i64,
    pub discount: u8,
    pub tax: u8,
    pub flag: u8,
    pub status: u8,
    pub mode: u8,
    pub shipped: u32,
    pub promised: u32,
    pub received: u32,
}

impl Line {
    /// The discounted price, in hundredths of a cent.
    #[inline]
    pub fn revenue(&self) -> i64 {
        self.price * (100 - i64::from(self.discount))
    }

    /// The revenue with tax, in ten-thousandths of a cent.
    #[inline]
    pub fn charge(&self) -> i64 {
        self.revenue() * (100 + i64::from(self.tax))
    }
}

pub struct Tables {
    pub nations: Vec<Nation>,
    pub customers: Vec<Customer>,
    pub suppliers: Vec<Supplier>,
    pub parts: Vec<Part>,
    pub offers: Vec<Offer>,
    pub orders: Vec<Order>,
    pub lines: Vec<Line>,
}
