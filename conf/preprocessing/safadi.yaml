# safadi: no filter, 0-4 s
defaults: [raw, _self_]
tmax: 4.0
