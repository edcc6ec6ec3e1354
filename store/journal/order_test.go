package journal_test

import (
	"slices"
	"testing"

	"saraband/field"
	"saraband/field/energy"
	"saraband/field/history"
	"saraband/store/journal"
	"saraband/test/storetest"
)

// The charge of zero must not read back as nil, which means full.
var orders = []history.Order{
	{Action: history.Recharged, Nodes: []field.NodeID{"007", "nœud"}, Charge: new(energy.MilliampHours(0)), At: storetest.Epoch},
	{Action: history.Set, Target: 0.5, Policy: "hold", Until: history.UntilStopped, At: storetest.Epoch},
	{Action: history.Add, Added: []field.Node{{ID: "new", Class: field.Fixed, MaxRadius: 3, Capacity: 9}}, At: storetest.Epoch},
}

// writeOrders stores the run, round 1, two orders, round 2, which takes up the first, and the third order.
func writeOrders(t testing.TB) string {
	t.Helper()
	run, rounds := storetest.Sample()
	rounds[1].Orders, rounds[1].Target = orders[:1], 0.75
	folder, dir := storetest.Create(t, run)
	storetest.Must(t, folder.Append(&rounds[0]))
	storetest.Must(t, folder.AppendOrder(&orders[0]))
	storetest.Must(t, folder.AppendOrder(&orders[1]))
	storetest.Must(t, folder.Append(&rounds[1]))
	storetest.Must(t, folder.AppendOrder(&orders[2]))
	storetest.Must(t, folder.Close())
	return dir
}

func TestOrdersReadBack(t *testing.T) {
	dir := writeOrders(t)
	got, err := read(dir)
	storetest.Must(t, err)
	storetest.Equal(t, got.Rounds[0].Orders, nil)
	storetest.Equal(t, got.Rounds[1].Orders, orders[:1])
	storetest.Equal(t, got.Rounds[1].Target, 0.75)

	p := storetest.Split(storetest.ReadFile(t, dir, "journal"))
	_, err = read(storetest.PutJournal(t, t.TempDir(), slices.Concat(p[0], p[1], p[2], p[5])))
	storetest.WantBadInput(t, err, "follows orders that are missing")
}

func TestWaitingOrdersSurviveATornTail(t *testing.T) {
	dir := writeOrders(t)
	p := storetest.Split(storetest.ReadFile(t, dir, "journal"))
	for whole, want := range map[int][]history.Order{3: nil, 4: orders[:1], 5: orders[:2], 6: orders[1:2]} {
		for _, torn := range []int{0, 5, len(p[whole]) - 1} {
			storetest.PutJournal(t, dir, append(slices.Concat(p[:whole]...), p[whole][:torn]...))
			folder, found, err := journal.ReopenFolder(dir)
			storetest.Must(t, err)
			storetest.Equal(t, found.Waiting, want)
			storetest.Equal(t, found.Torn, int64(torn))
			storetest.Must(t, folder.AppendOrder(&orders[2]))
			storetest.Must(t, folder.Close())

			reader := storetest.JournalOf(t, dir)
			for _, err := range reader.Rounds() {
				storetest.Must(t, err)
			}
			storetest.Equal(t, reader.Waiting(), slices.Concat(want, orders[2:]))
		}
	}
}
