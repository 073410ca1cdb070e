<?xml version="1.0"?>
<!-- An OpenMC model: eighteen fuel rods and a water hole in a round steel can. Lengths are in centimetres. -->
<model>
  <materials>
    <material id="1" name="fuel"><density value="10.4" units="g/cm3"/><nuclide name="U238" ao="1"/><nuclide name="O16" ao="2"/></material>
    <material id="2" name="cladding"><density value="6.55" units="g/cm3"/><nuclide name="Zr90" ao="1"/></material>
    <material id="3" name="water"><density value="1" units="g/cm3"/><nuclide name="H1" ao="2"/><nuclide name="O16" ao="1"/></material>
    <material id="4" name="steel"><density value="7900" units="kg/m3"/><nuclide name="Fe56" ao="1"/></material>
  </materials>
  <geometry>
    <surface id="1" type="z-cylinder" coeffs="0 0 0.4"/>
    <surface id="2" type="z-cylinder" coeffs="0 0 0.46"/>
    <surface id="3" type="z-cylinder" coeffs="0 0 3.2"/>
    <surface id="4" type="z-cylinder" coeffs="0 0 3.4" boundary="vacuum"/>
    <surface id="5" type="z-plane" coeffs="0" boundary="vacuum"/>
    <surface id="6" type="z-plane" coeffs="5" boundary="vacuum"/>
    <cell id="1" universe="1" material="1" region="-1"/>
    <cell id="2" universe="1" material="2" region="1 -2"/>
    <cell id="3" universe="1" material="3" region="2"/>
    <cell id="4" universe="2" material="3"/>
    <hex_lattice id="10" n_rings="3" pitch="1.26" center="0 0" orientation="x" outer="2">
      <universes>
            1 1 1
           1 1 1 1
          1 1 2 1 1
           1 1 1 1
            1 1 1
      </universes>
    </hex_lattice>
    <cell id="5" fill="10" region="-3 5 -6"/>
    <cell id="6" material="4" region="3 -4 5 -6"/>
  </geometry>
</model>
