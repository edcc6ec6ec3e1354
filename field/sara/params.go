package sara

// Criterion says which nodes should be first to shrink or sleep.
type Criterion string

// The paper's three criteria.
const (
	EnergyGain       Criterion = "energy-gain"       // those that would save most
	ResidualEnergy   Criterion = "residual-energy"   // those with the least charge
	ResidualLifetime Criterion = "residual-lifetime" // those with the least time left
)

// Criteria lists every criterion, the default first.
func Criteria() []Criterion { return []Criterion{EnergyGain, ResidualEnergy, ResidualLifetime} }

// Params are the settings that all nodes of a run share.
type Params struct {
	Criterion Criterion `json:"criterion"`
	// AlphaMin, in (0, 1], is the lowest priority that a node can have.
	AlphaMin float64 `json:"alpha_min"`
	// MaxIterations is the paper's K. Zero means no limit.
	MaxIterations int `json:"max_iterations"`
}

// Defaults returns the settings that a run has by default.
func Defaults() Params { return Params{Criterion: EnergyGain, AlphaMin: 0.05, MaxIterations: 20} }
