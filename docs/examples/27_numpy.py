import numpy as np
import zinc_fhe as zinc

salaries = zinc.Input(4, 0, 200_000)                   # a shape, and a range
plan = zinc.plan(np.var, {"x": salaries}, accuracy=1)  # a NumPy function, and the error to accept

client = zinc.Client(plan.contract)                    # makes the keys
sent = client.encrypt({"x": [3e4, 5e4, 7e4, 9e4]})
reply = plan.run(sent, client.evaluation_keys)         # a server can do this
print(f"{client.decrypt(reply):g}")                    # 5e+08
