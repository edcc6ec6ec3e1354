package sonar

import (
	"cmp"

	"saraband/field/energy"
)

// Model returns what the devices draw, without their board, when each is fired
// rate times a second (zero is the default of [Options]).
//
// No datasheet gives a current that falls with the range, so a smaller radius saves nothing. Sleep
// saves only where a standby current is published or the supply is cut. complete is false if the
// model omits a device whose draw is unknown, such as one with the exec driver.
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
