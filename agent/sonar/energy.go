package sonar

import (
	"cmp"

	"saraband/field/energy"
)

// Model returns what the devices draw, without their board, when each is fired
// rate times a second (zero is the default of [Options]).
//
// No source gives a current that falls with the range, so the model saves nothing
// by shrinking. It saves by sleeping only where a standby current is published
// or the supply is cut. complete is false if it leaves out a device whose
// draw is unknown, as that of the exec driver is.
func Model(configs []Config, rate float64) (model energy.Model, complete bool) {
	const hoursADay = 24
	model, complete = energy.Model{C: 1}, true
	for _, c := range configs {
		p, _ := c.part()
		complete = complete && p.ranging > 0
		duty := min(1, p.cycle.Seconds()*cmp.Or(rate, defaultRate))
		model.B += energy.Draw(hoursADay * (p.idle + duty*(p.ranging-p.idle)))
		if c.PowerLine == nil {
			model.Sleep += energy.Draw(hoursADay * p.idle)
		}
	}
	return model, complete
}
