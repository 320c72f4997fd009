# A defender holds a way in against its attacker, which may be the faster. It stays within
# slack + speed ratio * the attacker's distance from each sentinel of that sentinel's stand.

int32 defender
float64[] sentinels     # m
float64[] stands        # m
float64 slack           # m
