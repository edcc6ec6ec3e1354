package fleet

import (
	"fmt"

	"saraband/internal/disk"
)

// spareFiles is for all but the agents: the run's folder, the database, the API.
const spareFiles = 64

// CheckFiles returns an error if the limit on open files is too low for so many
// agents. each is the number of sockets for an agent: two if the broker is in this
// process too. Without the check, a run would fail at some unrelated file.
func CheckFiles(agents, each int) error {
	need, limit := uint64(agents*each+spareFiles), disk.OpenFileLimit()
	if need <= limit {
		return nil
	}
	fix := fmt.Sprintf(`raise it with "ulimit -n %d" (LimitNOFILE in a systemd unit, ulimits in a compose file)`, need)
	if each > 1 {
		fix += `, or host the agents in "saraband swarm", which halves the need`
	}
	return fmt.Errorf("%d agents need %d open files, and the limit is %d; %s", agents, need, limit, fix)
}
