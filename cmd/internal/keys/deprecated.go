package keys

// NewLoan is the former name of [Ring.NewEphemeralKeys].
//
// Deprecated: Use [Ring.NewEphemeralKeys].
func (r *Ring) NewLoan() *EphemeralKeys { return r.NewEphemeralKeys() }
