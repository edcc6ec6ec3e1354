package nodefile

import (
	"reflect"
	"testing"

	"saraband/field"
	"saraband/internal/yamlfile/source"
)

func TestEachNumericTraitHasARowThatRoundTrips(t *testing.T) {
	if numeric := reflect.TypeFor[Traits]().NumField() - 2; numeric != len(traits) {
		t.Fatalf("Traits has %d numeric fields, but the table has %d rows", numeric, len(traits))
	}
	for _, tr := range traits {
		var given Traits
		tr.give(&given, tr.max)
		for f, value := range reflect.ValueOf(given).Fields() {
			if value.IsZero() == (f.Tag.Get("yaml") == string(tr.column)) {
				t.Errorf("the row of %s disagrees with the field %s", tr.column, f.Name)
			}
		}
		want := DefaultNode()
		Override(&want, given)

		var report source.Report
		rows, err := Parse("f", string(Format([]field.Node{want.Node})), Options{}, &report)
		if err != nil || report.Failed() {
			t.Fatalf("%s: %v, %v", tr.column, err, report.Err())
		}
		got := DefaultNode()
		Override(&got, rows[0].Traits)
		if got.Node != want.Node || tr.get(&want) != tr.max {
			t.Errorf("%s: wrote %+v, read %+v", tr.column, want, got)
		}
	}
}
