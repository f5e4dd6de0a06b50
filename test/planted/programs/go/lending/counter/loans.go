package counter

import (
	"fmt"
	"io"
	"strconv"
	"time"
)

func (v *visit) daysLate() int {
	if v.item["holder"] != v.member["card"] {
		panic("counter: item " + v.item["barcode"] + " is not on loan to this card")
	}
	return int(v.today.Sub(v.item.MustDate("due")).Hours() / 24)
}

func (v *visit) lend(w io.Writer, from time.Time) error {
	due := from.AddDate(0, 0, v.title.Terms.Days)
	if !due.After(v.today) {
		return fmt.Errorf("the loan would end in the past, on %s", due.Format("2 Jan 2006"))
	}
	v.item["holder"] = v.member["card"]
	return slip(w, "loan", map[string]any{"title": v.title, "due": due})
}

func borrow(v *visit, w io.Writer) error {
	allowance, err := strconv.Atoi(v.member["allowance"])
	if err != nil {
		return fmt.Errorf("reading the allowance: %w", err)
	}
	if allowance < 1 || v.item["holder"] != "" {
		return fmt.Errorf("%q cannot be lent to card %s", v.title.Name, v.member["card"])
	}
	return v.lend(w, v.today)
}

func renew(v *visit, w io.Writer) error {
	if late := v.daysLate(); late > v.title.Terms.Days {
		return fmt.Errorf("%d days overdue is too late to renew", late)
	}
	return v.lend(w, v.item.MustDate("due"))
}

func giveBack(v *visit, w io.Writer) error {
	fine := 0
	if late := v.daysLate(); late > 0 {
		fine = late * v.title.Terms.Fine
	}
	v.item["holder"] = ""
	return slip(w, "receipt", map[string]any{"title": v.title, "fine": fine})
}

func reserve(v *visit, w io.Writer) error {
	home, err := strconv.ParseUint(v.member["branch"], 10, 8)
	if err != nil {
		return err
	}
	card := v.member["card"]
	return slip(w, "hold", map[string]any{"branch": v.title.Branches[home], "code": card[len(card)-4:]})
}
