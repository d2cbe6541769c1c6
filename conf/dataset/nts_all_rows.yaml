# NTS with all 161,502 of its training rows.
defaults: [nts, _self_]
all_rows: true
