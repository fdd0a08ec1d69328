"""Words of mathematics and science that general word lists lack or take for very rare.

The training text is mostly school mathematics, so it has few of them. The list is model-written.
"""

from __future__ import annotations

_BY_FIELD = {
    "algebra and number theory": """
        abelian abelianization adjoint adjugate affine algebraically annihilator anticommutative
        antisymmetric antisymmetry artinian associativity automorphism automorphisms bialgebra
        bijection bijections bijectivity bilinear biquadratic centralizer centralizers coalgebra
        cocycle codimension cofactor cofactors cokernel colimit commutativity commutator commutators
        composability congruences conjugacy coproduct coset cosets cyclotomic determinantal
        diagonalisable diagonalizable diagonalization diagonalize diagonalized dihedral diophantine
        discriminant distributivity divisibility divisors eigenbasis eigendecomposition
        eigenfunction eigenfunctions eigenpair eigenspace eigenspaces eigenstate eigenstates
        eigenvalue eigenvalues eigenvector eigenvectors endomorphism endomorphisms epimorphism
        factorisation factorization functor functorial functors groupoid hermitian homomorphic
        homomorphism homomorphisms idempotent indecomposable injectivity invertibility invertible
        involution irreducibility irreducible irreducibles isomorphic isomorphism isomorphisms monic
        monoid monoidal monomial monomials monomorphism morphism morphisms multilinear
        multiplicities nilpotent nilradical noetherian nonabelian noncommutative nondegenerate
        noninvertible nonnegative nonpositive nonsingular nontrivial nonzero normalizer nullity
        nullspace orthogonality orthogonalization orthonormal orthonormality preimage preimages
        primality pseudoinverse quaternion quaternions quintic reducible rowspace semidefinite
        semidirect semigroup semisimple sesquilinear solvability squarefree stabilizer subalgebra
        subfield subfields submatrices submatrix submodule submodules subring subrings subspace
        subspaces surjection surjections surjectivity symplectic totient transitivity transpositions
        triangularizable tridiagonal unimodular unipotent unitarily
    """,
    "analysis": """
        analyticity antiderivative antiderivatives arclength asymptote asymptotes asymptotically
        asymptotics biholomorphic boundedness coercive concavity contractive convexity convolutions
        differentiability differentiable discontinuities discretization discretize discretized
        eigenmode equicontinuity equicontinuous extrema extremal extremum holomorphic hyperbolic
        infima infimum inflection inhomogeneous integrability integrable integrand integrands
        interpolant linearization linearize linearized majorant maximizer measurability meromorphic
        minimizer minimizers mollifier monotonic monotonically monotonicity multivariable
        nondecreasing nonhomogeneous nonincreasing nonlinearity parameterization parametrization
        parametrize parametrized piecewise pointwise quadrature rectifiable reparametrization
        semicontinuous seminorm separable subadditive subadditivity subdifferential subgradient
        subinterval subintervals subsequence subsequences summable summand summands suprema termwise
        unbounded univariate wavelet wavelets
    """,
    "geometry and topology": """
        barycentric basepoint bisector bisectors centroid circumcenter circumcircle circumradius
        clopen cobordism cohomology collinear compactification compactness conformal connectedness
        contractible contravariant coplanar cotangent covariant covector cuboid diffeomorphic
        diffeomorphism ellipsoid equidistant fibration geodesic geodesics homeomorphic homeomorphism
        homeomorphisms homology homotopic homotopy hyperboloid hyperplane hyperplanes hypersurface
        incenter incircle isometric isometries isometry isosceles metrizable neighbourhoods
        orientable orthocenter paraboloid paracompact parallelepiped parallelogram polyhedra
        polytope presheaf projective pullback pushforward scalene simplex simplices simplicial
        subcover submanifold submersion tetrahedron torus trapezium trapezoidal
    """,
    "logic, sets and computing": """
        acyclic adjacency antichain backpropagation backtracking biconditional bipartite bitwise
        cardinalities cardinality combinatorial combinatorics computability contrapositive countable
        countably decidability decidable denumerable derangement digraph disjunction disjunctive
        equinumerous hashing heapsort hypercube hypergraph inductively injectively irreflexive
        lexicographic matroid memoization mergesort multigraph multiset nondeterministic nonempty
        planarity poset postorder preorder pseudocode quantifier quantifiers quicksort recurrences
        recursively reflexivity runtime satisfiability satisfiable subarray subformula subgraph
        subgraphs subproblem subproblems substring subtree subtrees superset tautology traversal
        tuple tuples uncountable uncountably undecidable undirected unsatisfiable unweighted
        vacuously
    """,
    "probability, statistics and optimisation": """
        aperiodic autocorrelation autocovariance autoregressive bimodal bivariate bootstrapping
        categorical collinearity covariance covariances covariate covariates cumulant endogenous
        equiprobable ergodic ergodicity estimand estimators exchangeable exogenous
        heteroscedasticity heteroskedasticity homoscedastic homoskedastic hypergeometric
        hyperparameter hyperparameters infeasible interquartile kurtosis likelihoods logit lognormal
        marginalize marginals martingale martingales memoryless minimax multicollinearity
        multinomial multivariate nonparametric optimality outlier outliers overfitting perceptron
        posteriors priors probit quantile quantiles quartile regressor regressors regularization
        regularizer resampling residuals sigmoid skewness softmax stationarity stochastically
        submartingale suboptimal supermartingale unbiasedness unconstrained uncorrelated
        underfitting unimodal variational
    """,
    "physics and engineering": """
        adiabatic adiabatically admittance aliasing anharmonic anisotropic antinode antiparticle
        azimuthal bandgap bandpass baryon blackbody boson bosonic bosons capacitance capacitive
        centripetal compressible conductance degeneracy diamagnetic dielectric diffusivity
        dimensionless dipole dissipative eigenenergy electrodynamics electromotive electrostatics
        emissivity enthalpy equipartition equipotential fermion fermionic fermions ferromagnetic
        frictionless gluon hadron highpass holonomic impedance incompressible inductance inelastic
        inertial inviscid irrotational isentropic isobaric isochoric isothermal isotropic kinematic
        kinematics laminar lepton lowpass macrostate magnetization magnetostatics massless
        microcanonical microstate microstates momenta monochromatic monopole multipole
        nonrelativistic nucleon observables overdamped paramagnetic passband permeability
        permittivity perturbative phasor phasors phonon phonons photoelectric polarizability
        precession propagator quadrupole quantization quantized quasistatic qubit qubits reactance
        relativistic renormalization resistivity sinusoid sinusoidal sinusoids solenoid solenoidal
        spacelike spacetime spinor stopband superposition thermodynamic timelike undamped
        underdamped unperturbed viscoelastic vorticity waveform wavefront wavefunction wavefunctions
        waveguide wavenumber wavepacket wavevector worldline
    """,
    "chemistry and biology": """
        aldehyde alkane alkene alkyne allele amphoteric anion carbocation carbonyl carboxylic cation
        chirality covalent diatomic diploid electronegativity electrophile enantiomer endothermic
        exothermic genotype haploid hybridization hydrolysis intermolecular ionization isomer
        isomers ketone ligand meiosis mitosis molality molarity monatomic nucleophile orbitals
        osmotic phenotype reactant reactants redox solute stoichiometric stoichiometry titration
        valence
    """,
    "names, and the words made of them": """
        Abel Ampère Archimedean Archimedes Arrhenius Avogadro Baire Banach Bayes Bayesian Bellman
        Bernoulli Bessel Biot Bloch Bode Bohr Boltzmann Bolzano Bonferroni Boolean Borel Bose Bragg
        Brouwer Brownian Burnside Bézout Cantelli Cantor Carathéodory Carnot Cartesian Cauchy Cayley
        Chebyshev Chernoff Cholesky Christoffel Clairaut Clausius Compton Coriolis Coulomb Cramer
        Darboux Dedekind Descartes Dijkstra Dirac Dirichlet Doppler Eisenstein Euclid Euclidean
        Euler Eulerian Faraday Fatou Fermat Fermi Feynman Fibonacci Fourier Fredholm Fresnel
        Frobenius Fubini Galilean Galois Gauss Gaussian Gaussians Gibbs Gram Gronwall Hadamard Hahn
        Hamiltonian Hausdorff Heaviside Heine Heisenberg Helmholtz Hermite Hessian Hilbert Hoeffding
        Hooke Hopf Hurwitz Huygens Hölder Jacobi Jacobian Jensen Kalman Kepler Kirchhoff Kolmogorov
        Kronecker Kruskal Kutta Lagrange Lagrangian Laguerre Laplace Laplacian Laurent Lebesgue
        Legendre Leibniz Liouville Lipschitz Lorentz Lorentzian Lyapunov Maclaurin Markov Markovian
        Maxwell Minkowski Moivre Navier Nernst Neumann Newtonian Neyman Noether Nyquist Pareto
        Parseval Pauli Peano Picard Planck Poincaré Poisson Poynting Pythagoras Pythagorean Raphson
        Rayleigh Reynolds Ricci Riemann Riemannian Riesz Rolle Runge Savart Schmidt Schrödinger
        Schur Schwarz Schwarzschild Seidel Shannon Simpson Snell Sobolev Stirling Stokes Sturm Sylow
        Sylvester Thevenin Toeplitz Turing Tychonoff Vandermonde Venn Weibull Weierstrass Wiener
        Wronskian Zorn
    """,
}
TERMS = frozenset(" ".join(_BY_FIELD.values()).lower().split())
