# A file in format 1, with every key. It must keep opening, unchanged, in every later version.
format: 1
title: Ross-Macdonald
citation: An invented manuscript
time_unit: day
equations:
  x: lambda*(1 - x) - r*x
  z: a*c*x*(1 - z) - g*z
definitions:
  lambda: m*a*b*z
infected: [x, z]
new_infections:
  x: lambda*(1 - x)
  z: a*c*x*(1 - z)
parameters: {m: 2, a: 0.3, b: 0.5, c: 0.5, r: 1/7, g: 0.1}
initial: {x: 0.01, z: 0}
disease_free: {x: 0, z: 0}
sets:
  nets: {a: 0.1}
notation:
  a: {meaning: biting rate, unit: 1/day, range: [0.01, 1]}
claims:
  - {where: Eq. 4, R0: "sqrt(m*a^2*b*c/(r*g))"}
  - {where: Table 2, R0: 0.59, set: nets}
  - {where: Section 3, endemic: {x: 0.46, z: 0.41}}
  - {where: Section 3, eigenvalues: [-0.346, -0.089], at: endemic}
  - {where: Theorem 1, stable: false, at: disease_free}
  - {where: Table 3, elasticity: {a: 1.0, g: -0.5}}
  - {where: Section 2, disease_free: {x: 0, z: 0}}
