minimize
 buy(2027) + 4 buy(2028) + buy(2029) + 4 buy(2030) + buy(2031) + 4 buy(2032)
 + .5 keep(2027) + .5 keep(2028) + .5 keep(2029) + .5 keep(2030) + .5 keep(2031) + .5 keep(2032)
subject to
 buy(2027) - keep(2027) = 1
 keep(2027) + buy(2028) - keep(2028) = 1
 keep(2028) + buy(2029) - keep(2029) = 1
 keep(2029) + buy(2030) - keep(2030) = 1
 keep(2030) + buy(2031) - keep(2031) = 1
 keep(2031) + buy(2032) - keep(2032) = 1
bounds
 keep(2027) <= 1
 keep(2028) <= 1
 keep(2029) <= 1
 keep(2030) <= 1
 keep(2031) <= 1
 keep(2032) <= 1
end
