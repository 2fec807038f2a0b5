//! A twin's view of its arguments.
//!
//! Like a shader, a twin indexes shared memory without checks. That is sound because each call's buffers are held against
//! what its kernel declares, `Grid` leaves margins for every stencil, and no invocation touches an entry that another one
//! writes, except atomically. The `checked` profile checks every index, and its tests look for races.

use std::marker::PhantomData;
use std::sync::atomic::{AtomicU32, AtomicU64, Ordering};

use rustfft::num_complex::Complex;

use super::lanes::{Lanes, Number, Real};
use super::races;
use crate::backend::signature::{Kinds, PerFluid};
use crate::grid::FRACTION_UNIT;

/// An argument before it has its type.
#[derive(Clone, Copy)]
pub(crate) enum Slot {
    /// The first entry, and how many there are.
    Memory(*mut u8, usize),
    Reals([f64; 3]),
    Count(usize),
}

// SAFETY: see the module's comment.
unsafe impl Send for Slot {}
unsafe impl Sync for Slot {}

#[derive(Clone, Copy)]
pub(crate) struct Pointer<T> {
    start: *mut T,
    len: usize,
}

pub(crate) type Indices = Pointer<u32>;

impl<T> Pointer<T> {
    /// Over a slice, which must outlive it.
    #[inline(always)]
    pub fn over(slice: &mut [T]) -> Self {
        Self { start: slice.as_mut_ptr(), len: slice.len() }
    }

    /// Hints that an entry is about to be used. It need not exist.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub fn prefetch(&self, index: usize) {
        // SAFETY: a hint accesses nothing, and every x86-64 processor has this one.
        #[cfg(target_arch = "x86_64")]
        unsafe {
            use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
            _mm_prefetch::<_MM_HINT_T0>(self.start.wrapping_add(index).cast());
        }
    }

    /// The entries two at a time.
    #[inline(always)]
    pub fn pairs(&self) -> Pointer<Complex<T>> {
        Pointer { start: self.start.cast(), len: self.len / 2 }
    }

    /// All of an argument that the kernel only reads.
    #[inline(always)]
    pub fn as_slice(&self) -> &[T] {
        // SAFETY: the entries exist, and nothing writes them during the call.
        unsafe { std::slice::from_raw_parts(self.start, self.len) }
    }

    #[inline(always)]
    fn address(&self, index: usize, count: usize) -> *mut T {
        debug_assert!(index + count <= self.len, "entry {index} of {}", self.len);
        // SAFETY: in bounds, by the module's comment.
        unsafe { self.start.add(index) }
    }

    /// The same, for a plain read or write.
    #[inline(always)]
    fn access(&self, index: usize, count: usize, is_write: bool) -> *mut T {
        let address = self.address(index, count);
        races::note(address, count, is_write);
        address
    }

    /// The entries from `first` on, such as one component of a vector.
    #[inline(always)]
    pub fn from(&self, first: usize) -> Self {
        Self { start: self.address(first, 0), len: self.len - first }
    }
}

impl Indices {
    #[inline(always)]
    pub fn index(&self, at: usize) -> usize {
        // SAFETY: see the module's comment.
        unsafe { self.address(at, 1).read() as usize }
    }
}

impl<T: Copy> Pointer<T> {
    #[inline(always)]
    pub fn raw(&self, index: usize) -> T {
        // SAFETY: see the module's comment.
        unsafe { self.access(index, 1, false).read() }
    }

    #[inline(always)]
    pub fn set_raw(&self, index: usize, value: T) {
        // SAFETY: see the module's comment.
        unsafe { self.access(index, 1, true).write(value) }
    }
}

impl<T: Real> Pointer<T> {
    #[inline(always)]
    pub fn are_zero(&self, entries: std::ops::Range<usize>) -> bool {
        !entries.fold(false, |any, index| any | !self.raw(index).is_zero())
    }

    #[inline(always)]
    pub fn get(&self, index: usize) -> f64 {
        self.raw(index).into()
    }

    #[inline(always)]
    pub fn set(&self, index: usize, value: f64) {
        self.set_raw(index, T::narrow(value));
    }

    /// For a field that several invocations may store to at once. They must all use this and [`Self::set_atomic`].
    #[inline(always)]
    pub fn get_atomic(&self, index: usize) -> f64 {
        let address = self.address(index, 1);
        // SAFETY: an entry is aligned to its size, and no access in this call is plain.
        match size_of::<T>() {
            4 => f32::from_bits(unsafe { AtomicU32::from_ptr(address.cast()) }.load(Ordering::Relaxed)).into(),
            _ => f64::from_bits(unsafe { AtomicU64::from_ptr(address.cast()) }.load(Ordering::Relaxed)),
        }
    }

    #[inline(always)]
    pub fn set_atomic(&self, index: usize, value: f64) {
        let address = self.address(index, 1);
        // SAFETY: as in `get_atomic`.
        match size_of::<T>() {
            4 => unsafe { AtomicU32::from_ptr(address.cast()) }.store((value as f32).to_bits(), Ordering::Relaxed),
            _ => unsafe { AtomicU64::from_ptr(address.cast()) }.store(value.to_bits(), Ordering::Relaxed),
        }
    }
}

/// A field that is read and written a vector at a time.
#[derive(Clone, Copy)]
pub(crate) struct Vectors<V: Lanes>(pub Pointer<V::Element>);

impl<V: Lanes> Vectors<V> {
    /// Over an array on the stack, which must outlive it.
    #[inline(always)]
    pub fn over(array: &mut [V::Element]) -> Self {
        Self(Pointer::over(array))
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> V {
        // SAFETY: see the module's comment; a vector is nothing but its elements.
        unsafe { self.0.access(index, V::COUNT, false).cast::<V>().read_unaligned() }
    }

    #[inline(always)]
    pub fn put(&self, index: usize, value: V) {
        // SAFETY: as in `at`.
        unsafe { self.0.access(index, V::COUNT, true).cast::<V>().write_unaligned(value) }
    }

    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        self.0.prefetch(index);
    }

    /// The mean of the two cells beside the low face of `index`.
    #[inline(always)]
    pub fn face_mean(&self, index: usize, stride: usize) -> V {
        (self.at(index) + self.at(index - stride)) * 0.5
    }

    /// The difference across the low face of `index`.
    #[inline(always)]
    pub fn face_rise(&self, index: usize, stride: usize) -> V {
        self.at(index) - self.at(index - stride)
    }
}

/// `Fractions`, read as numbers or as vectors of them.
#[derive(Clone, Copy)]
pub(crate) struct Packed<N>(Pointer<i16>, PhantomData<N>);

impl Packed<f64> {
    #[inline(always)]
    pub fn get(&self, index: usize) -> f64 {
        // SAFETY: see the module's comment.
        f64::from(unsafe { self.0.address(index, 1).read() }) * f64::from(FRACTION_UNIT)
    }
}

impl<V: Lanes> Packed<V> {
    #[inline(always)]
    pub fn prefetch(&self, index: usize) {
        self.0.prefetch(index);
    }

    #[inline(always)]
    pub fn at(&self, index: usize) -> V {
        // SAFETY: see the module's comment.
        V::widen(unsafe { std::slice::from_raw_parts(self.0.address(index, V::COUNT), V::COUNT) })
            * f64::from(FRACTION_UNIT)
    }
}

impl<N> FromSlot for Packed<N> {
    #[inline(always)]
    fn from_slot(slot: Slot) -> Self {
        let Pointer { start, len } = Pointer::from_slot(slot);
        Self(Pointer { start, len: 2 * len }, PhantomData)
    }
}

pub(crate) trait FromSlot {
    fn from_slot(slot: Slot) -> Self;
}

impl<T> FromSlot for Pointer<T> {
    #[inline(always)]
    fn from_slot(slot: Slot) -> Self {
        let Slot::Memory(start, len) = slot else { unreachable!("the signature gives each slot its kind") };
        Self { start: start.cast(), len }
    }
}

impl<V: Lanes> FromSlot for Vectors<V> {
    #[inline(always)]
    fn from_slot(slot: Slot) -> Self {
        Self(Pointer::from_slot(slot))
    }
}

impl<N: Number> FromSlot for [N; 3] {
    #[inline(always)]
    fn from_slot(slot: Slot) -> Self {
        let Slot::Reals([x, y, z]) = slot else { unreachable!("the signature gives each slot its kind") };
        [N::splat(x), N::splat(y), N::splat(z)]
    }
}

impl<N: Number> FromSlot for N {
    #[inline(always)]
    fn from_slot(slot: Slot) -> Self {
        <[N; 3]>::from_slot(slot)[0]
    }
}

impl<N: Number> FromSlot for PerFluid<N> {
    #[inline(always)]
    fn from_slot(slot: Slot) -> Self {
        let [liquid, ambient, _] = FromSlot::from_slot(slot);
        Self { liquid, ambient }
    }
}

impl FromSlot for usize {
    #[inline(always)]
    fn from_slot(slot: Slot) -> Self {
        let Slot::Count(count) = slot else { unreachable!("the signature gives each slot its kind") };
        count
    }
}

/// Argument types that can be made from slots.
pub(crate) trait Resolve:
    Kinds<
        Read: FromSlot,
        Write: FromSlot,
        Table: FromSlot,
        Fractions: FromSlot,
        Real: FromSlot,
        Reals: FromSlot,
        PerFluid: FromSlot,
        Count: FromSlot,
    >
{
}

/// The arguments of a twin that works on vectors.
pub(crate) struct On<V>(PhantomData<V>);

impl<V: Lanes> Resolve for On<V> {}

impl<V: Lanes> Kinds for On<V> {
    type Read = Vectors<V>;
    type Write = Vectors<V>;
    type Table = Indices;
    type Fractions = Packed<V>;
    type Real = V;
    type Reals = [V; 3];
    type PerFluid = PerFluid<V>;
    type Count = usize;
}

/// The arguments of a twin that works on one item at a time. It computes in f64, whatever fields are stored in.
pub(crate) struct Each<T>(PhantomData<T>);

impl<T: Real> Resolve for Each<T> {}

impl<T: Real> Kinds for Each<T> {
    type Read = Pointer<T>;
    type Write = Pointer<T>;
    type Table = Indices;
    type Fractions = Packed<f64>;
    type Real = f64;
    type Reals = [f64; 3];
    type PerFluid = PerFluid;
    type Count = usize;
}
