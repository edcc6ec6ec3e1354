package journal_test

import (
	"testing"

	"saraband/field"
	"saraband/test/storetest"
)

func TestBooksAndSkipsReadBack(t *testing.T) {
	run, rounds := storetest.Sunny()
	reader := storetest.JournalOf(t, storetest.Write(t, run, rounds))
	storetest.Equal(t, reader.Run(), run)
	for round, err := range reader.Rounds() {
		storetest.Must(t, err)
		storetest.Equal(t, round.Nodes, rounds[round.Number-1].Nodes)
	}
	storetest.Equal(t, reader.Count(), len(rounds))
}

func TestPanelsAndPowerOffNeedVersion2(t *testing.T) {
	for _, c := range []struct {
		change  func(*field.Node)
		skips   int
		version byte
	}{
		{func(*field.Node) {}, 0, 1},
		{func(*field.Node) {}, 1, 2},
		{func(n *field.Node) { n.Panel = 5 }, 0, 2},
		{func(n *field.Node) { n.Model.Lead = 60 }, 0, 2},
	} {
		run, rounds := storetest.Sample()
		c.change(&run.Nodes[0])
		rounds[1].Nodes[0].Skips = c.skips
		data := storetest.ReadFile(t, storetest.Write(t, run, rounds), "journal")
		storetest.Equal(t, data[len("saraband-journal")], c.version)
	}
}
