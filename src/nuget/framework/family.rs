//! The framework families that NuGet knows, and their names.

macro_rules! families {
    ($($family:ident $long:literal $short:literal,)*) => {
        /// A framework without its version.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Family { $($family,)* }

        const NAMES: &[(Family, &str, &str)] = &[$((Family::$family, $long, $short),)*];

        impl Family {
            pub(super) fn long_name(self) -> &'static str {
                match self { $(Self::$family => $long,)* }
            }

            pub(super) fn short_name(self) -> &'static str {
                match self { $(Self::$family => $short,)* }
            }
        }
    };
}

families! {
    Net ".NETFramework" "net",
    NetCoreApp ".NETCoreApp" "netcoreapp",
    NetStandard ".NETStandard" "netstandard",
    NetStandardApp ".NETStandardApp" "netstandardapp",
    DotNet ".NETPlatform" "dotnet",
    NetCore ".NETCore" "netcore",
    NetMicro ".NETMicroFramework" "netmf",
    Portable ".NETPortable" "portable",
    Silverlight "Silverlight" "sl",
    Windows "Windows" "win",
    WindowsPhone "WindowsPhone" "wp",
    WindowsPhoneApp "WindowsPhoneApp" "wpa",
    WinRt "WinRT" "winrt",
    Uap "UAP" "uap",
    Tizen "Tizen" "tizen",
    Dnx "DNX" "dnx",
    DnxCore "DNXCore" "dnxcore",
    AspNet "ASP.NET" "aspnet",
    AspNetCore "ASP.NETCore" "aspnetcore",
    Native "native" "native",
    MonoAndroid "MonoAndroid" "monoandroid",
    MonoTouch "MonoTouch" "monotouch",
    MonoMac "MonoMac" "monomac",
    XamarinIos "Xamarin.iOS" "xamarinios",
    XamarinMac "Xamarin.Mac" "xamarinmac",
    XamarinTvos "Xamarin.TVOS" "xamarintvos",
    XamarinWatchos "Xamarin.WatchOS" "xamarinwatchos",
    XamarinPs3 "Xamarin.PlayStation3" "xamarinpsthree",
    XamarinPs4 "Xamarin.PlayStation4" "xamarinpsfour",
    XamarinPsVita "Xamarin.PlayStationVita" "xamarinpsvita",
    XamarinXbox360 "Xamarin.Xbox360" "xamarinxboxthreesixty",
    XamarinXboxOne "Xamarin.XboxOne" "xamarinxboxone",
    Any "Any" "any",
    Agnostic "Agnostic" "agnostic",
    Unsupported "Unsupported" "unsupported",
}

const SYNONYMS: [(&str, Family); 8] = [
    ("NETFramework", Family::Net),
    (".NET", Family::Net),
    ("NETPortable", Family::Portable),
    ("Xamarin.PlayStationThree", Family::XamarinPs3),
    ("XamarinPlayStationThree", Family::XamarinPs3),
    ("Xamarin.PlayStationFour", Family::XamarinPs4),
    ("XamarinPlayStationFour", Family::XamarinPs4),
    ("XamarinPlayStationVita", Family::XamarinPsVita),
];

impl Family {
    /// The family with this long or short name, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let is = |other: &str| other.eq_ignore_ascii_case(name);
        let listed = NAMES.iter().find(|(_, long, short)| is(long) || is(short)).map(|row| row.0);
        listed.or_else(|| SYNONYMS.iter().find(|row| is(row.0)).map(|row| row.1))
    }
}
