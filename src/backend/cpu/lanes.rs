//! SIMD vectors with operators, so that a twin reads like its shader. `pulp` picks the instruction set at run time.

use std::ops::{Add, Div, Mul, Neg, Sub};

use pulp::Simd;

/// Arithmetic that a lone `f64` and a vector share. Constants stand to the right of an operator.
pub(crate) trait Number:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Neg<Output = Self>
{
    fn splat(value: f64) -> Self;
    fn abs(self) -> Self;
    fn sqrt(self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    /// `then` where this is above zero, `otherwise` elsewhere.
    fn if_positive(self, then: Self, otherwise: Self) -> Self;

    #[inline(always)]
    fn zero() -> Self {
        Self::splat(0.0)
    }

    #[inline(always)]
    fn one() -> Self {
        Self::splat(1.0)
    }

    /// This value where `mask` is above zero, and zero elsewhere.
    #[inline(always)]
    fn only(self, mask: Self) -> Self {
        mask.if_positive(self, Self::zero())
    }

    #[inline(always)]
    fn at_least(self, low: f64) -> Self {
        self.max(Self::splat(low))
    }

    /// Clamped between `-limit` and `limit`.
    #[inline(always)]
    fn within(self, limit: Self) -> Self {
        self.max(-limit).min(limit)
    }
}

impl Number for f64 {
    #[inline(always)]
    fn splat(value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn abs(self) -> Self {
        f64::abs(self)
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        if self > other { self } else { other }
    }

    #[inline(always)]
    fn if_positive(self, then: Self, otherwise: Self) -> Self {
        if self > 0.0 { then } else { otherwise }
    }
}

/// A vector of consecutive entries of a field.
pub(crate) trait Lanes: Number + 'static {
    type Element: Real;
    const COUNT: usize;
    /// The first lane.
    fn first(self) -> f64;
    fn total(self) -> f64;
    fn largest(self) -> f64;
    /// Whether any lane is above zero.
    fn any(self) -> bool;
    /// 0, 1, 2 and so on.
    fn counting() -> Self;
    /// From one integer for each lane.
    fn widen(integers: &[i16]) -> Self;

    /// 1 in lanes that are larger in size than `limit`, or are no number at all. 0 in the others.
    #[inline(always)]
    fn exceeds(self, limit: Self) -> Self {
        (limit - self.abs()).if_positive(Self::zero(), Self::one())
    }
}

/// The type that fields are stored in.
pub(crate) trait Real: num_traits::Float + Into<f64> + bytemuck::Pod {
    type Vector<S: Simd>: Lanes<Element = Self>;
    fn narrow(value: f64) -> Self;
}

#[inline(always)]
fn token<S: Simd>() -> S {
    const { assert!(size_of::<S>() == 0) };
    // SAFETY: the token is empty, and vectors of `S` are named only under `Arch::dispatch`, which has checked for `S`.
    unsafe { std::mem::zeroed() }
}

macro_rules! operator {
    ($vector:ident, $trait:ident, $method:ident, $simd:ident) => {
        impl<S: Simd> $trait for $vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(token::<S>().$simd(self.0, other.0))
            }
        }

        impl<S: Simd> $trait<f64> for $vector<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::splat(other))
            }
        }
    };
}

macro_rules! vector {
    ($vector:ident, $real:ty, $raw:ident, $splat:ident, $add:ident, $sub:ident, $mul:ident, $div:ident, $neg:ident, $and:ident,
     $sqrt:ident, $min:ident, $max:ident, $greater:ident, $select:ident, $total:ident, $largest:ident) => {
        #[derive(Clone, Copy)]
        #[repr(transparent)]
        pub(crate) struct $vector<S: Simd>(S::$raw);

        operator!($vector, Add, add, $add);
        operator!($vector, Sub, sub, $sub);
        operator!($vector, Mul, mul, $mul);
        operator!($vector, Div, div, $div);

        impl<S: Simd> Neg for $vector<S> {
            type Output = Self;
            #[inline(always)]
            fn neg(self) -> Self {
                Self(token::<S>().$neg(self.0))
            }
        }

        impl<S: Simd> Number for $vector<S> {
            #[inline(always)]
            fn splat(value: f64) -> Self {
                Self(token::<S>().$splat(<$real>::narrow(value)))
            }

            #[inline(always)]
            fn abs(self) -> Self {
                // `pulp` has one, but it is not always inlined.
                Self(token::<S>().$and(self.0, token::<S>().$splat(<$real>::from_bits(!0 >> 1))))
            }

            #[inline(always)]
            fn sqrt(self) -> Self {
                Self(token::<S>().$sqrt(self.0))
            }

            #[inline(always)]
            fn min(self, other: Self) -> Self {
                Self(token::<S>().$min(self.0, other.0))
            }

            #[inline(always)]
            fn max(self, other: Self) -> Self {
                Self(token::<S>().$max(self.0, other.0))
            }

            #[inline(always)]
            fn if_positive(self, then: Self, otherwise: Self) -> Self {
                let simd = token::<S>();
                Self(simd.$select(simd.$greater(self.0, Self::zero().0), then.0, otherwise.0))
            }
        }

        impl<S: Simd> Lanes for $vector<S> {
            type Element = $real;
            const COUNT: usize = size_of::<S::$raw>() / size_of::<$real>();

            #[inline(always)]
            fn first(self) -> f64 {
                bytemuck::cast_slice::<_, $real>(&[self.0])[0].into()
            }

            #[inline(always)]
            fn total(self) -> f64 {
                token::<S>().$total(self.0).into()
            }

            #[inline(always)]
            fn largest(self) -> f64 {
                token::<S>().$largest(self.0).into()
            }

            #[inline(always)]
            fn any(self) -> bool {
                let mask = token::<S>().$greater(self.0, Self::zero().0);
                bytemuck::bytes_of(&mask).iter().fold(0, |any, byte| any | byte) != 0
            }

            #[inline(always)]
            fn counting() -> Self {
                const COUNTS: [$real; 16] = [0., 1., 2., 3., 4., 5., 6., 7., 8., 9., 10., 11., 12., 13., 14., 15.];
                Self(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&COUNTS[..Self::COUNT])))
            }

            #[inline(always)]
            fn widen(integers: &[i16]) -> Self {
                let mut lanes = [0.0; 16];
                for n in 0..Self::COUNT {
                    lanes[n] = <$real>::from(integers[n]);
                }
                Self(bytemuck::pod_read_unaligned(bytemuck::cast_slice(&lanes[..Self::COUNT])))
            }
        }

        impl Real for $real {
            type Vector<S: Simd> = $vector<S>;

            #[inline(always)]
            fn narrow(value: f64) -> Self {
                num_traits::AsPrimitive::as_(value)
            }
        }
    };
}

vector! {
    Singles, f32, f32s, splat_f32s, add_f32s, sub_f32s, mul_f32s, div_f32s, neg_f32s, and_f32s,
    sqrt_f32s, min_f32s, max_f32s, greater_than_f32s, select_f32s, reduce_sum_f32s, reduce_max_f32s
}
vector! {
    Doubles, f64, f64s, splat_f64s, add_f64s, sub_f64s, mul_f64s, div_f64s, neg_f64s, and_f64s,
    sqrt_f64s, min_f64s, max_f64s, greater_than_f64s, select_f64s, reduce_sum_f64s, reduce_max_f64s
}
