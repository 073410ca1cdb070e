//! The examples at the end of each command's help.

pub const OVERVIEW: &str = "\
Examples:
  selvedge ls tank.g                      See what a model holds
  selvedge eval tank.g tank -o tank.step  Convert one object to STEP
  selvedge eval part.scad -o part.step    Convert an OpenSCAD design
  selvedge mass core.xml                  Find the volume and mass of each cell
  selvedge help eval                      More on one command

Exit status: 0 if everything was done, 1 if some was not, 2 for bad usage or unreadable input.";

pub const EVAL: &str = "\
Examples:
  selvedge eval tank.g                                  Measure every part
  selvedge eval tank.g tank -o tank.step -o tank.png    Write one assembly, and draw it
  selvedge eval part.scad -D width=20 -o part.step      Convert an OpenSCAD design, with true curves
  selvedge eval tank.g tank --fuse -o tank.3mf          Write one solid, to print it
  selvedge eval tank.g tank --size 50 -o tank.msh       Write one mesh for a simulation, with shared faces
  selvedge eval tank.g --regions --json -o '{name}.stl' Write a file for each region";

pub const COMBINE: &str = "\
Examples:
  selvedge combine difference case.stl holes.scad -o case.step    Drill a mesh with true cylinders
  selvedge combine difference bracket.step slot.scad -o cut.step  Change a part from another CAD program
  selvedge combine intersection a.3mf b.3mf                       Measure what two parts share";

pub const MASS: &str = "\
Examples:
  selvedge mass core.xml                                        The exact volume and mass of each cell
  selvedge mass deck.i --air --box=-50:50,-50:50,0:80 --csv     Void cells too, within a box, for a spreadsheet
  selvedge mass tank.g tank --by material --densities steel.csv Weigh an object with densities of your own";

pub const OVERLAPS: &str = "\
Examples:
  selvedge overlaps tank.g tank -o overlaps.png                  List the overlaps, and draw them in red
  selvedge overlaps core.xml --gaps --box=-50:50,-50:50,0:80     Also find the space in a box that no cell has
  selvedge overlaps detector.gdml --min-volume 0.001 --deny      Fail a build on any overlap that matters";

pub const SECTION: &str = "\
Examples:
  selvedge section bracket.step --plane z=5 -o bracket.dxf   An outline with true arcs, for a laser cutter
  selvedge section tank.g tank --plane y=0 -o tank.svg       Draw a cut through all the parts
  selvedge section part.scad --plane 1,1,0,10 --json         The area in the plane x + y = 10";

pub const INSPECT: &str = "\
Examples:
  selvedge inspect bracket.step                      The tight box of each part
  selvedge inspect bracket.step --faces --edges      The axes and radii of its holes, and all else
  selvedge inspect tank.g tank --ray 0,0,9000,0,0,-1 Where a line of sight goes into and out of each part
  selvedge inspect part.scad --point 1,2,3 --json    Whether a point is inside, and how far from the surface";

pub const DEGENERACIES: &str = "\
Examples:
  selvedge degeneracies tank.g                          List the contacts in every part
  selvedge degeneracies tank.g tank -o contacts.png     Mark them on a picture
  selvedge degeneracies tank.g --tolerance 0 --json     List only those that are exact in the file";

pub const HARNESS: &str = "\
Examples:
  selvedge harness --scenes 70                  Run some scenes, and print the table
  selvedge harness --scenes 70 --export scenes  Write them with their answers, to test another kernel";

pub const LS: &str = "\
Examples:
  selvedge ls tank.g       Show the top-level objects and their members
  selvedge ls tank.g tank  Show one object";

pub const SOLVE: &str = "\
Examples:
  printf 'x^2 + y^2 = 2\\nx = y^3' | selvedge solve - --digits 30
  printf 'x^2 + y^2 = 2\\nx = y\\nx >= 0' | selvedge solve - --box=-2:2,-2:2 --width 1e-6";

pub const ROOTS: &str = "\
Examples:
  echo 'z^5 - z + 1' | selvedge roots - --digits 50
  echo '(3z + 1)(z - i)^2' | selvedge roots - --json";

pub const IMPLICITIZE: &str = "\
Examples:
  printf 'x = s t\\ny = s\\nz = t^2' | selvedge implicitize -";

pub const TRACE: &str = "\
Examples:
  echo 'y^2 = x^2 (x + 1)' | selvedge trace - --box=-2:2,-2:2
  printf 'x^2 + y^2 + z^2 = 4\\n(x - 1)^2 + y^2 = 1' | selvedge trace - --box=-3:3,-3:3,-3:3 --json";

pub const ARRANGE: &str = "\
Examples:
  printf 'x^2 + y^2 = 1\\ny = 1\\nx = 0' | selvedge arrange - --box=-2:2,-2:2 -o cells.svg";

pub const COMPLETIONS: &str = "\
Examples:
  selvedge completions bash > ~/.local/share/bash-completion/completions/selvedge
  selvedge completions zsh > ~/.zfunc/_selvedge
  selvedge completions fish > ~/.config/fish/completions/selvedge.fish";
