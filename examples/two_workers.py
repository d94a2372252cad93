from exactefs import refute

if __name__ == "__main__":
    print(refute("2 * efs >= opt", workers=2).refuted)
