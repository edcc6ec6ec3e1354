package testbed

import (
	"math"
	"testing"

	"saraband/field/history"
	"saraband/testbed/runfile"
)

func TestTheBuildingGivesOneResultInMemoryOverMQTTAndResumed(t *testing.T) {
	t.Parallel()
	spec, err := runfile.Load("../examples/building.yaml", runfile.Overrides{Rounds: new(6)})
	if err != nil {
		t.Fatal(err)
	}
	outlook := Assess(spec)
	want := rowsOf(t, spec, Options{Watch: func(r *history.Round) {
		if math.Abs(r.Coverage-outlook.MaxCoverage) > 1e-9 || !outlook.Reachable {
			t.Errorf("round %d covers %g, and the outlook is %+v", r.Number, r.Coverage, outlook)
		}
	}})
	station := stationAt(t, "")
	dir := cutShort(t, spec, station, ErrSuspended)
	if r, err := Resume(t.Context(), dir, Options{Station: station}); err != nil || fileOf(t, dir, "node_rounds.csv") != want {
		t.Errorf("%+v, %v, or its rows differ", r, err)
	}
}

func TestTheOutlookMeasuresFootprints(t *testing.T) {
	for more, want := range map[string]float64{
		"defaults: {position_error: 2}":                         16 * math.Pi,
		"defaults: {beams: 3, beam_width: 30}":                  9 * math.Pi,
		"defaults: {beam_width: 90, position_error: 2}":         4 * math.Pi,
		"defaults: {heading: 90}\nwalls: [[[10, 0], [10, 20]]]": 18 * math.Pi,
		"walls: [[[8, 8], [12, 8], [12, 12], [8, 12], [8, 8]]]": 16,
		"defaults: {beam_width: 90, energy_mah: 0}":             0,
	} {
		spec, err := runfile.Parse("run.yaml", []byte("area: 20x20\nnodes: [{x: 10, y: 10}]\n"+more), runfile.Overrides{})
		if err != nil {
			t.Fatal(err)
		}
		if got := 400 * Assess(spec).MaxCoverage; math.Abs(got-want) > 1e-9 {
			t.Errorf("%s: %g m², want %g", more, got, want)
		}
	}
}
