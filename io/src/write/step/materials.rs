//! A product's material, as the two properties that CAD systems exchange: its name and its density.

use super::syntax::{Id, Instances, Real, Text, add};

impl Instances {
    /// The density is in g/cm³.
    pub(super) fn material(&mut self, product: Id, context: Id, name: &str, density: Option<f64>) {
        let name = add!(self, "DESCRIPTIVE_REPRESENTATION_ITEM({},'')", Text(name));
        let density = density.filter(|&density| density > 0.0).map(|density| {
            let gram = add!(self, "(MASS_UNIT()NAMED_UNIT(*)SI_UNIT($,.GRAM.))");
            let centimetre = add!(self, "(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.CENTI.,.METRE.))");
            let [gram, volume] = [(gram, "1."), (centimetre, "-3.")]
                .map(|(unit, power)| add!(self, "DERIVED_UNIT_ELEMENT({unit},{power})"));
            let unit = add!(self, "DERIVED_UNIT(({gram},{volume}))");
            (
                "density",
                add!(self, "MEASURE_REPRESENTATION_ITEM('density',POSITIVE_RATIO_MEASURE({}),{unit})", Real(density)),
            )
        });
        for (kind, item) in [("material name", name)].into_iter().chain(density) {
            let property = add!(self, "PROPERTY_DEFINITION('material property','{kind}',{product})");
            let value = add!(self, "REPRESENTATION('{kind}',({item}),{context})");
            add!(self, "PROPERTY_DEFINITION_REPRESENTATION({property},{value})");
        }
    }
}
