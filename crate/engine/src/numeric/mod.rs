//! Numerical tools, one of each. Nothing here knows of lognormal variables.

pub(crate) mod chebyshev;
pub(crate) mod complex;
pub(crate) mod filon;
pub(crate) mod kernels;
pub(crate) mod lambert;
pub(crate) mod linear;
pub(crate) mod minimise;
pub(crate) mod quadrature;
pub(crate) mod radial;
pub(crate) mod random;
pub(crate) mod roots;
pub(crate) mod sobol;
pub(crate) mod special;
