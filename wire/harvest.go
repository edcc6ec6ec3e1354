package wire

import (
	"cmp"

	"saraband/field"
	"saraband/field/energy"
)

// MaxHarvestSteps is the most rates that a [Harvest] has.
const MaxHarvestSteps = 4000

// Harvest is the sun on a node's panel, from its last survey until past the end of this round.
// Its times are field times. A modelled battery gains Panel times each rate for one step.
type Harvest struct {
	Start Millis        `json:"start_ms"`
	Step  Millis        `json:"step_ms"`
	Rates []energy.Draw `json:"rates"`
	Panel energy.Watts  `json:"panel_watts"`
}

// ToHarvest converts a harvest that does not repeat. The result shares its rates.
func ToHarvest(h energy.Harvest) Harvest {
	return Harvest{ToMillis(h.Start), ToMillis(h.Step), h.Rates, h.Panel}
}

// Energy converts h back. For nil it returns no harvest.
func (h *Harvest) Energy() energy.Harvest {
	if h == nil {
		return energy.Harvest{}
	}
	return energy.Harvest{Start: h.Start.Duration(), Step: h.Step.Duration(), Rates: h.Rates, Panel: h.Panel}
}

func (h *Harvest) validate() error {
	if h == nil {
		return nil
	}
	const second = 1000
	err := cmp.Or(
		within("harvest.start_ms", h.Start, -maxMillis/2, maxMillis),
		within("harvest.step_ms", h.Step, second, maxMillis/MaxHarvestSteps),
		within("the number of harvest.rates", len(h.Rates), 0, MaxHarvestSteps),
		within("harvest.panel_watts", h.Panel, 0, maxTerm))
	for _, rate := range h.Rates {
		err = cmp.Or(err, within("a harvest's rate", rate, 0, maxTerm))
	}
	return err
}

func books(b energy.Books) error {
	const most = field.MaxCharge * field.MaxCharge
	return cmp.Or(within("harvested_mah", b.Harvested, 0, most), within("spent_mah", b.Spent, 0, most), within("spilled_mah", b.Spilled, 0, most))
}
