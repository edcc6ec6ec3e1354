package postgres

// These let benchmarks store a run apart from its journal.
var (
	InsertRound = (*DB).insertRound
	EndRun      = (*DB).endRun
)
