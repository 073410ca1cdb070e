//! Fits planes, spheres, cylinders, cones and tori to points with normals.

use nalgebra::{Matrix3, Rotation3};

use super::refine::{descended, solve};
use super::{Samples, cone};
use crate::form::{Form, Kind};
use crate::{Vec3, least_axis};

/// The line that all normals meet: a point and a direction. It is their linear complex, after Pottmann and Randrup.
fn common_axis(samples: &Samples, middle: &Vec3) -> Option<(Vec3, Vec3)> {
    let sum = |term: &dyn Fn(Vec3, Vec3) -> Matrix3<f64>| {
        samples.iter().map(|[point, normal]| term((point - middle).cross(normal), *normal)).sum::<Matrix3<f64>>()
    };
    let (mixed, inverse) = (sum(&|m, n| n * m.transpose()), sum(&|_, n| n * n.transpose()).try_inverse()?);
    let axis = least_axis(&(sum(&|m, _| m * m.transpose()) - mixed.transpose() * inverse * mixed))?;
    Some((middle + axis.cross(&-(inverse * mixed * axis)), axis))
}

/// The cone and the tori about a line.
fn revolved(samples: &Samples, origin: Vec3, axis: Vec3) -> Vec<Form> {
    let flat = Vec::from_iter(
        samples.iter().map(|[point, _]| [axis.cross(&(point - origin)).norm(), axis.dot(&(point - origin))]),
    );
    let [rho, z] = [0, 1].map(|i| flat.iter().map(|at| at[i]).sum::<f64>() / flat.len() as f64);
    let offsets = || flat.iter().map(|at| [at[0] - rho, at[1] - z]);
    let slope = offsets().map(|[x, _]| x * x).sum::<f64>() / offsets().map(|[x, y]| x * y).sum::<f64>();
    let circle = solve(3, offsets().flat_map(|[x, y]| [2.0 * x, 2.0 * y, 1.0, x * x + y * y]))
        .map(|own| [own[0], own[1], own[2], 1.0]);
    let ellipse = solve(4, offsets().flat_map(|[x, y]| [2.0 * x, 2.0 * y, 1.0, -y * y, x * x]))
        .map(|own| [own[0], own[1] / own[3], own[2], own[3]]);
    let torus = |[x, y, constant, weight]: [f64; 4]| {
        let tube = (constant + x * x + weight * y * y).sqrt();
        Form::torus(origin + axis * (z + y), &axis, rho + x, [tube, tube / weight.sqrt()])
    };
    // Without a ring it is a quadric.
    let tori = circle.into_iter().chain(ellipse).map(torus).filter(|form| form.ring().abs() > 1e-6 * form.radius());
    [cone(origin + axis * z, &axis, rho, slope, &[])].into_iter().chain(tori).collect()
}

/// The best of each kind, the simplest first.
pub(super) fn fits(samples: &Samples) -> Vec<Form> {
    let middle = samples.iter().map(|[point, _]| point).sum::<Vec3>() / samples.len() as f64;
    let offsets = || samples.iter().map(|[point, _]| point - middle);
    let plane = least_axis(&offsets().map(|at| at * at.transpose()).sum()).map(|normal| Form::plane(middle, &normal));
    let ball = |project: &dyn Fn(Vec3) -> Vec3| {
        let own = solve(
            4,
            offsets().map(project).flat_map(|at| [2.0 * at.x, 2.0 * at.y, 2.0 * at.z, 1.0, at.norm_squared()]),
        )?;
        let centre = project(Vec3::new(own[0], own[1], own[2]));
        Some((middle + centre, (own[3] + centre.norm_squared()).sqrt()))
    };
    let cylinder = least_axis(&samples.iter().map(|[_, normal]| normal * normal.transpose()).sum()).and_then(|axis| {
        ball(&|at| at - axis * axis.dot(&at)).map(|(centre, radius)| Form::cylinder(centre, &axis, radius))
    });
    let sphere = ball(&|at| at).map(|(centre, radius)| Form::sphere(centre, radius));
    let others = common_axis(samples, &middle).map_or(Vec::new(), |(origin, axis)| revolved(samples, origin, axis));
    [plane, cylinder, sphere].into_iter().flatten().chain(others).filter(Form::is_sound).collect()
}

/// A round form with a shift, two tilts and two sizes changed by some lengths.
fn changed(form: &Form, by: &[f64], size: f64) -> Form {
    let origin = form.origin + Vec3::from_row_slice(&by[..3]);
    let axis = Rotation3::new(form.axes * Vec3::new(by[3], by[4], 0.0) / size) * form.axis();
    let radius = form.radius() + by[5];
    match form.kind {
        Kind::Cylinder => Form::cylinder(origin, &axis, radius),
        Kind::Cone => Form::cone(origin, &axis, radius, form.slope() + by[6] / size),
        Kind::Sphere => Form::sphere(origin, radius),
        Kind::Torus(_) => Form::torus(origin, &axis, form.ring() + by[6], [radius; 2]),
        _ => Form::plane(origin, &axis),
    }
}

/// A round form that is nearer to the points, unless it starts further away than a limit.
pub(super) fn refined(form: &Form, samples: &Samples, limit: f64) -> Option<Form> {
    descended::<7>(form, samples, limit, changed)
}
