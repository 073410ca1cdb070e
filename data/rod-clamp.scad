// A clamp for a rod, on a rounded foot.
$fn = 48;
bore = 12;

difference() {
  union() {
    minkowski() {
      translate([-22, -10, 2]) cube([44, 20, 1]);
      sphere(2);
    }
    hull() {
      translate([0, 0, 18]) rotate([90, 0, 0])
        cylinder(d = bore + 8, h = 12, center = true);
      translate([-12, -6, 4]) cube([24, 12, 1]);
    }
  }
  translate([0, 0, 18]) rotate([90, 0, 0])
    cylinder(d = bore, h = 20, center = true);
  for (x = [-17, 17]) translate([x, 0, 0]) {
    cylinder(d = 4, h = 5);
    translate([0, 0, 3]) cylinder(d = 8, h = 2, $fn = 6);
  }
}
