// Package stacks reads the library's records from CSV files.
package stacks

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io/fs"
	"time"
)

var ErrNoRecord = errors.New("no such record")

type Record map[string]string

type Shelf struct{ Files fs.FS }

func (s Shelf) Find(table, key string) (Record, error) {
	file, err := s.Files.Open(table + ".csv")
	if err != nil {
		return nil, err
	}
	defer file.Close()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("stacks: %s: %w", table, err)
	}
	for _, row := range rows[1:] {
		if row[0] == key {
			record := make(Record)
			for i, column := range rows[0] {
				record[column] = row[i]
			}
			return record, nil
		}
	}
	return nil, fmt.Errorf("stacks: %s %q: %w", table, key, ErrNoRecord)
}

func (r Record) MustDate(column string) time.Time {
	day, err := time.Parse("2006-01-02", r[column])
	if err != nil {
		panic(fmt.Errorf("stacks: corrupt column %s: %w", column, err))
	}
	return day
}
