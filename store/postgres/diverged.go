package postgres

import (
	"context"
	"time"

	"saraband/internal/input"
)

// A roundStamp tells a round from one of the same number in another copy of its run.
type roundStamp struct {
	number int // zero for no round
	at     time.Time
}

// requireSame fails if the database has another round in this one's place. A run that is resumed
// from an older backup plans those rounds anew, and the two histories must not be spliced.
func (l *loader) requireSame(ctx context.Context, round roundStamp) error {
	if round.number == 0 {
		return nil
	}
	id, differs := l.journal.Run().ID, false
	err := l.db.conn.QueryRow(ctx, "select exists (select from rounds where run_id = $1 and round = $2 and at <> $3)",
		id, round.number, round.at).Scan(&differs)
	if differs {
		return input.Errorf("%v has another round %d than %s, as after restoring an older backup; dump it if you need those rounds, "+
			"then use \"saraband db delete %s --force --yes\" and restart its server or load it again", l.db.server, round.number, l.dir, id)
	}
	return err
}
