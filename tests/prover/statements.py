"""Textbook statements as `statement | assumptions | integers`, sorted by whether they are true."""

TRUE = """
(n+1)^2 > n^2 + 2 | n >= 1
(a+b)^3 == a^3 + 3*a^2*b + 3*a*b^2 + b^3
0.1 + 0.2 == 0.3
E*I + S*N + beta*gamma == gamma*beta + N*S + I*E
x^2 + y^2 >= 2*x*y
x^2 + y^2 + z^2 >= x*y + y*z + z*x
x^2 + x*y + y^2 >= 0
(x*y - 1)^2 + (x^3 - z)^4 + abs(x - y)/3 >= 0
(a+b+c+d+e+f)^200 > -1
x^4 + y^4 >= x^3*y + x*y^3
x^2 - 2*x + y^2 + 2 > 0
(a^2+b^2)*(c^2+d^2) >= (a*c+b*d)^2
(a^2+b^2+c^2)*(x^2+y^2+z^2) >= (a*x+b*y+c*z)^2
a^3 + b^3 + c^3 >= 3*a*b*c | a >= 0; b >= 0; c >= 0
(a+b)*(b+c)*(c+a) >= 8*a*b*c | a >= 0; b >= 0; c >= 0
a/(b+c) + b/(a+c) + c/(a+b) >= 3/2 | a > 0; b > 0; c > 0
x^4 - 4*x + 3 >= 0
x^6 - x^5 + x^4 - x^3 + x^2 - x + 1 > 0
x^3 - 3*x + 1 < 0 | 1/2 <= x <= 3/2
x*(1-x) <= 1/4
x + 1/x >= 2 | x > 0
x/x == 1 | x != 0
x != 0 implies x/x == 1
x == 0 or 1/x^2 > 0
1/x + 1/y == (x+y)/(x*y) | x*y != 0
1/(1+x^2) <= 1
1/(1-t) <= 1 + 2*t | 0 <= t <= 1/2
x/(1+x) < y/(1+y) | 0 <= x < y
a/b < (a+c)/(b+d) < c/d | b > 0; d > 0; a/b < c/d
p*q <= p | 0 <= p <= 1; 0 <= q <= 1
p + q - p*q <= 1 | 0 <= p <= 1; 0 <= q <= 1
alpha*p - c >= 0 | p > 0; alpha >= c/p
a*c <= b*d | 0 <= a <= b; 0 <= c <= d
a < e | a < b; b <= c; c <= d; d <= e
x*y <= 1/4 | x + y == 1
y == 1/x | x*y == 1
x + y >= 2 | x*y == 1; x > 0
(x^2 - x)*(4 - x - x*y) >= 0 | x^2 >= x; x + x*y <= 4
x + y <= 2 | x^2 + y^2 <= 1
x*y <= 1/2 | x^2 + y^2 <= 1
x > 0 | 1/x > 0
x^2 >= 1 | x <= -1 or x >= 1
x*y == 0 implies x == 0 or y == 0
not (x > 1 and x < 0)
x^2 + 1 != 0
n^2 >= n | | n
n^2 != 2 | | n
i + 1 <= n | i < n | i n
i/n <= 1 - 1/n | 1 <= i < n | i n
2^n > n | n >= 0 | n
2^n >= n^2 | n >= 4 | n
2^n > n^3 | n >= 10 | n
n >= 5 implies 2^n > n^2 | | n
3^n >= 2^n | n >= 0
3^n >= 2^n + n | n >= 0 | n
(1+x)^n >= 1 + n*x | x > -1; n >= 0 | n
2^n <= n^3 | 2 <= n <= 9 | n
4^n == 2^(2*n)
x^0 == 1
0^0 == 1
x^n >= 0 | x >= 0; n >= 0 | n
sum(x^k, k, 0, 3) == 1 + x + x^2 + x^3
x^(n+1) == x*x^n | n >= 1 | n
(x*y)^a == x^a*y^a | x > 0; y > 0
t^(i+1) < t^i | 0 < t < 1
x^n <= y^n | 0 <= x <= y; n >= 1
n^n >= n | n >= 1
(-1)^(2*n) == 1 and (-1)^n <= 1 | | n
(n/(n^2-1))^(n-i) <= 1 | n >= 3; 1 <= i <= n | n i
sqrt(x^2) == abs(x)
sqrt(x^2) == x | x >= 0
sqrt(x)^2 == x | x >= 0
sqrt(x*y) <= (x+y)/2 | x >= 0; y >= 0
sqrt(x+y) <= sqrt(x) + sqrt(y) | x >= 0; y >= 0
sqrt(x^2+y^2) >= x
sqrt(n+1) - sqrt(n) < 1/(2*sqrt(n)) | n >= 1
sqrt(2)*sqrt(3) == sqrt(6)
1.414 < sqrt(2) < 1.415
abs(x+y) <= abs(x) + abs(y)
abs(x*y) == abs(x)*abs(y)
abs(abs(x) - abs(y)) <= abs(x-y)
max(x,y) + min(x,y) == x + y
max(x,y) == (x + y + abs(x-y))/2
min(a,b,c) <= (a+b+c)/3 <= max(a,b,c)
max(a+b,0) <= max(a,0) + max(b,0)
max(a*p-c,0) <= max(b*p-c,0) | a <= b; p >= 0
(x + 1)^100000 >= 1 + 100000*x | x >= 0
x^(1/1000000007) <= x + 1 | x > 0
3*x + 4*y <= 5 | x^2 + y^2 == 1
(a^2+b^2+c^2)^2 >= 3*(a^3*b + b^3*c + c^3*a)
(a*b*c)^(1/3) <= (a+b+c)/3 | a >= 0; b >= 0; c >= 0
x^3 + y^3 == 9 | x + y == 3; x*y == 2
x + y == sqrt(5) | x > y > 0; x^2 == x + 1; y^2 == 1 - y
1/phi == phi - 1 | phi == (1 + sqrt(5))/2
(b/n)^(i+1) < (b/n)^i | n >= 3; b == 1 + 1/n
(1 + 1/n)^n <= exp(1) | n > 0
(1 + 1/n)^n <= 3 | n >= 1 | n
(1 - x/n)^n <= exp(-x) | 0 <= x < n
exp(x) >= 1 + x + x^2/2 | x >= 0
1 - exp(-x) >= (1 - 1/exp(1))*x | 0 <= x <= 1
log(1 + x) >= x - x^2/2 | x >= 0
log(x) <= x/exp(1) | x > 0
x^a*y^(1-a) <= a*x + (1-a)*y | x > 0; y > 0; 0 <= a <= 1
log(27)/log(3) == 3
log(1 + 1/10^200) > 0
log(1 - 1/10^200) < 0
log(n)^2 <= 4*n | n >= 1
p*(1-p)^(n-1) <= (1-1/n)^(n-1)/n | 0 <= p <= 1; n >= 2
0.693 < log(2) < 0.694
x == 3 | 2^x == 8
x < y | log(x) < log(y)
1/(1 + x^2) > 0 and (2^x < 2^y implies x < y)
factorial(n) >= 2^(n-1) | n >= 1 | n
factorial(n) <= n^n | n >= 1 | n
k*binomial(n,k) == n*binomial(n-1,k-1) | 1 <= k <= n | n k
sum(binomial(n,k)*2^k, k, 0, n) == 3^n | n >= 0 | n
sum(k^3, k, 0, n) == sum(k, k, 0, n)^2 | n >= 0 | n
sum(k/2^k, k, 1, n) < 2 | n >= 1 | n
sum(1/k^2, k, 1, n) < 2 | n >= 1 | n
sum(1/k, k, 1, n) <= 1 + log(n) | n >= 1 | n
sum(1/(n+k), k, 1, n) >= 1/2 | n >= 1 | n
product(1 - 1/k^2, k, 2, n) > 1/2 | n >= 2 | n
floor(n/2) + ceil(n/2) == n | | n
floor(x) + floor(y) <= floor(x + y)
floor(sqrt(27)) == 5
x + y == 11 | x*y == 24; 2 < x < 4 | x y
x == 12 | 0 < y < x; (x + 1)*(y + 2) == 91 | x y
"""

FALSE = """
sqrt(x^2) == x
x/x == 1
n^2 < 10^9 | n >= 1
n^2 < 10^9 | n >= 1 | n
0*(1/x) == 0
1/x - 1/x == 0
(x^2-1)/(x-1) == x + 1
1/(1/x) == x
0^n == 0 | n >= 0
1/0 == 1/0
x^(-1)*x == 1
x^n >= 0 | n >= 1 | n
sqrt(x)^2 == x
sqrt(x) >= 0
sqrt(x*y) == sqrt(x)*sqrt(y) | x*y > 0
(x^2)^(1/2) == x
(x^3)^(1/3) == x
(x^a)^b == x^(a*b) | x != 0
(-1)^(2*n) == 1
(-1)^n == 1 | | n
1/x > 0 or x <= 0
x/x == 1 implies x != 0
not (1/x == 0)
min(0, 1/x^2) == 0
n^2 >= n
i + 1 <= n | i < n
x^2 > 0
(1/x)^2 >= 0
(x-1)^2 + abs(y) != 0
x^2 + y^2 > 2*x*y
x*(1-x) < 1/4
(x - 12345/678)^2 > 0
x^2 - 2*x + 0.999999999999 > 0
x + 1/x >= 2 | x != 0
1/x > 1/y | x < y; x*y != 0
2^n >= n^2 | n >= 0 | n
2^n > n^2 | n >= 4 | n
2^n >= 1 | | n
2^n >= 3^n | n >= 0
x^n <= y^n | 0 < x <= y
n^2 - 79*n + 1560 != 0 | n >= 0 | n
sqrt(x+y) == sqrt(x) + sqrt(y) | x >= 0; y >= 0
sqrt(2) > 1.4143
abs(x+y) == abs(x) + abs(y)
max(x,y) > min(x,y)
x*y < 1/4 | x + y == 1
x < 0.123456 | 0.123455 < x < 0.123457
log(x^2) == 2*log(x) | x != 0
exp(x) > 1 + x
log(1 + 1/10^200) <= 0
log(4) != 2*log(2)
log(1 + x) <= x - x^2/2 | x >= 0
(1 + 1/n)^n <= 2.7 | n >= 1 | n
exp(1) > 2.7182818284590453
factorial(x) >= 1 | x >= 0
factorial(n) >= 2^n | n >= 0 | n
binomial(n,k) >= 1 | n >= 0; k >= 0 | n k
sum(k, k, 1, n) == n*(n+1)/2 | | n
sum(1/k, k, 0, n) >= 0 | n >= 0 | n
sum(1/k, k, 1, n) < 3 | n >= 1 | n
product(k, k, 1, x) > 0 | x >= 1
floor(x + y) == floor(x) + floor(y)
ceil(x) == floor(x) + 1
"""

TRUE_IN_THE_LIMIT = """
limit_above((1/5 - 5*delta)/(9*delta), delta, 0) == infinity
big_o((n + 1)^n/n^(n - 1), n, n)
limit(3*n/(n - 1000), n, infinity) == 3
limit(x^3 + x, x, -infinity) == -infinity
limit((x^3 - 8)/(x - 2), x, 2) == 12
limit_below(1/(1 - t), t, 1) == infinity
limit_above(x*log(x), x, 0) == 0
limit((1 - p)^n, n, infinity) == 0 | 0 < p < 1
limit((a*n + b)/(n + c), n, infinity) == a
limit(n/(2*n + 1), n, infinity) < 1
big_o(a*n^2 + b*n, n^2, n)
big_o_integer(sum(k, k, 1, n), n^2, n) and big_o_integer(n^2, sum(k, k, 1, n), n)
minimum(a*x + b/x, x > 0, x) == 2*sqrt(a*b) | a > 0; b > 0
maximum(min(x, 1 - x), x) <= 1/2
maximum(a*x, 0 <= x <= 1, x) == max(a, 0)
supremum(x/(1 + x), x > 0, x) == 1
argmax(x^n*(1 - x), 0 <= x <= 1, x) == n/(n + 1) | n >= 1
derivative(x*log(x), x, y) == 1 + log(y) | y > 0
exists(a[i] >= sum(a[j], j, 1, n)/n, i, 1, n) | n >= 1 | n
"""

FALSE_IN_THE_LIMIT = """
limit(n/(n + 1), n, infinity) == 2
limit(n/(n + 1), n, infinity) == infinity
limit_above(1/x, x, 0) == 0
limit_below(1/x, x, 0) == infinity
big_o(n^2, n, n)
maximum(x*(1 - x), x) == 1/5
maximum(x*(1 - x), x) == 1/3
argmax(x^n*(1 - x), 0 <= x <= 1, x) == n/(n + 2) | n >= 1
derivative(x^3, x, x) == 2*x^2
"""


def rows(block):
    """Each line's statement, assumptions and integer names."""
    for line in block.strip().splitlines():
        statement, assumptions, integers = (part.strip() for part in f"{line}||".split("|")[:3])
        yield statement, [part for part in assumptions.split(";") if part], integers.split()
