//! Reading a JavaScript value into any type that serde can deserialise.
//!
//! serde-wasm-bindgen would fetch a typed array's numbers one by one, and would pass over fields that
//! the type does not know. This copies a `Float64Array` at once, and shows the type every field.

use js_sys::{Array, Float64Array, Object};
use serde::de::value::{Error, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Error as _, IntoDeserializer, Visitor};
use serde::{Deserializer, forward_to_deserialize_any};
use wasm_bindgen::{JsCast, JsValue};

/// Whole numbers up to this size are exact, and may be read as integers.
const LARGEST_WHOLE: f64 = 9_007_199_254_740_991.0;

/// Reads a plain value, whose types and sizes `www/lib` has checked.
pub fn read<T: DeserializeOwned>(value: &JsValue) -> Result<T, Error> {
    T::deserialize(Value(value.clone()))
}

struct Value(JsValue);

impl IntoDeserializer<'_, Error> for Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

impl<'de> Deserializer<'de> for Value {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let value = self.0;
        if let Some(number) = value.as_f64() {
            let is_whole =
                number.fract() == 0.0 && number.is_sign_positive() && number <= LARGEST_WHOLE;
            match is_whole {
                true => visitor.visit_u64(number as u64),
                false => visitor.visit_f64(number),
            }
        } else if value.is_null() || value.is_undefined() {
            visitor.visit_unit()
        } else if let Some(flag) = value.as_bool() {
            visitor.visit_bool(flag)
        } else if let Some(text) = value.as_string() {
            visitor.visit_string(text)
        } else if let Some(numbers) = value.dyn_ref::<Float64Array>() {
            visitor.visit_seq(SeqDeserializer::new(numbers.to_vec().into_iter()))
        } else if let Some(list) = value.dyn_ref::<Array>() {
            visitor.visit_seq(SeqDeserializer::new(list.iter().map(Value)))
        } else if let Some(object) = value.dyn_ref::<Object>() {
            let entries = Object::entries(object);
            let pairs = entries.iter().map(JsCast::unchecked_into::<Array>);
            let fields = pairs.map(|pair| (Value(pair.get(0)), Value(pair.get(1))));
            visitor.visit_map(MapDeserializer::new(fields))
        } else {
            Err(Error::custom("the engine takes only plain data"))
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self.0.is_null() || self.0.is_undefined() {
            true => visitor.visit_none(),
            false => visitor.visit_some(self),
        }
    }

    /// A variant without fields is given by its name.
    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &str,
        _: &[&str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(self.0.as_string().unwrap_or_default().into_deserializer())
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf unit unit_struct
        newtype_struct seq tuple tuple_struct map struct identifier ignored_any
    }
}
