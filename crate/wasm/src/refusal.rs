//! The engine's errors as JavaScript's, with their data.

use js_sys::{Error, Object};
use wasm_bindgen::JsValue;

use crate::js;

/// An `Error` to throw. `www/lib/runtime/errors.ts` describes its fields.
pub struct Refusal(Error);

impl Refusal {
    pub fn new(message: &str) -> Self {
        Self(Error::new(message))
    }
}

impl From<lnsum::Error> for Refusal {
    fn from(error: lnsum::Error) -> Self {
        let detail = match &error {
            lnsum::Error::Invalid { value, allowed, .. } => {
                Some(format!("is {value}, but must be {allowed}"))
            }
            lnsum::Error::NotApplicable { reason, .. } => Some(reason.clone()),
            _ => None,
        };
        let mut data = vec![
            ("kind", error.kind().name().into()),
            ("field", error.field().into()),
            ("index", error.index().into()),
            ("column", error.column().into()),
            ("detail", detail.into()),
        ];
        data.retain(|(_, value): &(_, JsValue)| !value.is_undefined());
        let refusal = Self::new(&error.to_string());
        Object::assign(&refusal.0, &js::object(&data).into());
        refusal
    }
}

impl From<serde::de::value::Error> for Refusal {
    fn from(error: serde::de::value::Error) -> Self {
        Self::new(&error.to_string())
    }
}

impl From<Refusal> for JsValue {
    fn from(refusal: Refusal) -> Self {
        refusal.0.into()
    }
}
